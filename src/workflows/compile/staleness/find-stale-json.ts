import { formatDiagnostic } from "@typespec/compiler";
import { shownPath } from "../../../disk/read.js";
import { updateFor } from "../../../lexicon/editing/update.js";
import type { Inventory } from "../../../project/inventory/inventory.js";
import { explainMissingLibrary } from "../compilation.js";
import { compileQuietly } from "../current.js";
import type { BuildRequest } from "../request.js";

/**
 * A line for each way in which the lexicons to publish are not what the sources give. Undefined where
 * the project's dependencies are not installed, so that it cannot be known.
 */
export async function findStale(
  request: BuildRequest,
  inventory: Inventory,
): Promise<string[] | undefined> {
  const { program, documents, errors, isInstalled } = await compileQuietly(request);
  if (!isInstalled && explainMissingLibrary(program, request.layout.entry).length > 0)
    return undefined;
  const [error] = errors;
  if (error)
    return [
      `The sources do not compile: ${formatDiagnostic(error, { pathRelativeTo: process.cwd() })}`,
    ];

  const { folder } = inventory;
  return documents.flatMap((document) => {
    const home = folder.homeOf(document.id);
    // Another folder may hold only some, on purpose.
    const isExpected = home ?? request.usualFolder === undefined;
    const update =
      isExpected && inventory.isPublishable(document.id) && updateFor(home?.parsed, document);
    return update
      ? `${home?.path ?? shownPath(folder.pathFor(document.id))} is out of date. ${update.reason}`
      : [];
  });
}
