import { deleteWithEmptyFolders, encodedLike, writeOrFail } from "../../disk/write.js";
import { acceptedLintPath } from "../accepted-lint-file.js";
import type { Changes } from "./plan.js";
import type { BuildRequest } from "./request.js";

export function applyChanges(
  request: BuildRequest,
  { deletions, writes, acceptedLint }: Changes,
): void {
  // Deleting comes first: where case is ignored, a renamed lexicon's old file is also its new one.
  for (const path of deletions) deleteWithEmptyFolders(path, request.folder);
  for (const { path, content } of writes) writeOrFail(path, encodedLike(path, content));
  if (acceptedLint !== undefined) writeOrFail(acceptedLintPath(request), acceptedLint);
}
