import { formatDiagnostic } from "@typespec/compiler";
import { toDisplayPath } from "../../../disk/paths.js";
import { planFileUpdate } from "../../../lexicon/editing/plan-file-update.js";
import type { Inventory } from "../../../project/inventory/inventory.js";
import type { BuildRequest } from "../build-request.js";
import { compileInMemory } from "../program/compile-in-memory.js";
import { explainMissingLibrary } from "../program/run-compiler.js";

/**
 * Returns a message for each lexicon to publish that differs from what its source produces. Returns undefined if
 * that cannot be checked, because the project's dependencies are not installed.
 */
export async function findStaleJson(
  request: BuildRequest,
  inventory: Inventory,
): Promise<string[] | undefined> {
  const { program, documents, errors, isInstalled } = await compileInMemory(request);
  if (!isInstalled && explainMissingLibrary(program, request.layout.entry).length > 0)
    return undefined;
  const [error] = errors;
  if (error)
    return [
      `The sources do not compile: ${formatDiagnostic(error, { pathRelativeTo: process.cwd() })}`,
    ];

  const { folder } = inventory;
  return documents.flatMap((document) => {
    const file = folder.findByNsid(document.id);
    // A folder other than the project's own may hold only some of the lexicons on purpose.
    const isExpected = file ?? request.overriddenFolder === undefined;
    const update =
      isExpected && inventory.isPublishable(document.id) && planFileUpdate(file?.parsed, document);
    return update
      ? `${file?.path ?? toDisplayPath(folder.getDefaultPath(document.id))} is out of date. ${update.reason}`
      : [];
  });
}
