import { readIfPresent } from "../../disk/tracked-fs.js";
import { applyWritePlan } from "../../disk/write/index.js";
import { getAcceptedLintPath } from "../../project/accepted-lint-file.js";
import { saveLastBuild } from "../../project/last-build-record.js";
import type { BuildRequest } from "./build-request.js";
import { toFileWrites } from "./output/plan-json-writes.js";
import type { BuildPlan } from "./plan-build.js";

/** Writes a planned build to disk. A failed build writes only externals.tsp. */
export function applyBuild(
  request: BuildRequest,
  { changes, externals }: BuildPlan,
  log: (message: string) => void,
): void {
  const writes = changes ? toFileWrites(changes, request.folder) : [];
  const upToDate = [...(changes?.upToDate ?? [])];
  if (externals) {
    const isSame = readIfPresent(externals.path)?.replaceAll("\r\n", "\n") === externals.content;
    (isSame ? upToDate : writes).push(externals);
  }
  if (changes?.acceptedLint !== undefined)
    writes.push({ path: getAcceptedLintPath(request), content: changes.acceptedLint });
  // JSON with no source may be all that is left of a lexicon, so its backup is always announced.
  const deletions = changes?.deletions.map((path) => ({
    path,
    within: request.folder,
    isUserFile: true,
  }));
  applyWritePlan({ root: request.root, writes, deletions, upToDate }, log);
  if (changes) saveLastBuild(request, changes.record);
}
