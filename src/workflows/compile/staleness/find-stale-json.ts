import { formatDiagnostic } from "@typespec/compiler";
import { shownPath } from "../../../disk/read.js";
import { updateFor } from "../../../lexicon/editing/update.js";
import type { Inventory } from "../../../project/inventory/inventory.js";
import { explainMissingLibrary } from "../compilation.js";
import { compileQuietly } from "../current.js";
import type { BuildRequest } from "../request.js";

/**
 * Returns a message for each lexicon to publish that differs from what its source produces. Returns undefined if
 * that cannot be checked, because the project's dependencies are not installed.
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
    const file = folder.homeOf(document.id);
    // A folder other than the project's own may hold only some of the lexicons on purpose.
    const isExpected = file ?? request.usualFolder === undefined;
    const update =
      isExpected && inventory.isPublishable(document.id) && updateFor(file?.parsed, document);
    return update
      ? `${file?.path ?? shownPath(folder.pathFor(document.id))} is out of date. ${update.reason}`
      : [];
  });
}
