import { readIfPresent } from "../../disk/files.js";
import { applyWritePlan } from "../../disk/write/index.js";
import { acceptedLintPath } from "../../project/accepted-lint-file.js";
import { saveLastBuild } from "../../project/last-build.js";
import { gateWritesOf } from "./output-folder.js";
import type { BuildPlan } from "./plan.js";
import type { BuildRequest } from "./request.js";

/** Writes a planned build to disk. A failed build writes only externals.tsp. */
export function applyBuild(
  request: BuildRequest,
  { changes, externals }: BuildPlan,
  log: (message: string) => void,
): void {
  const writes = changes ? gateWritesOf(changes) : [];
  const upToDate = [...(changes?.upToDate ?? [])];
  if (externals) {
    const isSame = readIfPresent(externals.path)?.replaceAll("\r\n", "\n") === externals.content;
    (isSame ? upToDate : writes).push(externals);
  }
  if (changes?.acceptedLint !== undefined)
    writes.push({ path: acceptedLintPath(request), content: changes.acceptedLint });
  // JSON with no source may be all that is left of a lexicon, so its backup is always announced.
  const deletions = changes?.deletions.map((path) => ({
    path,
    within: request.folder,
    isUserFile: true,
  }));
  applyWritePlan({ root: request.root, writes, deletions, upToDate }, log);
  if (changes) saveLastBuild(request, changes.record);
}
