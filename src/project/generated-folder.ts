import { join, relative, sep } from "node:path";
import { Failure, UsageError } from "../common/failure.js";
import type { TargetName } from "../common/target-options.js";
import { listSome } from "../common/text.js";
import { listFiles, readIfPresent, statOf } from "../disk/files.js";
import { shownPath } from "../disk/read.js";
import { deleteWithEmptyFolders, writeOrFail } from "../disk/write.js";
import { markOf, type Files } from "../generators/generator.js";
import { TARGETS } from "../generators/targets.js";

/** What would bring one target's folder up to date. */
export interface Refresh {
  target: TargetName;
  folder: string;
  files: number;
  writes: Map<string, string>;
  deletions: string[];
}

/** Only a file that carries the mark of this target and of its own path is ever replaced or deleted. */
export function planRefresh(target: TargetName, folder: string, files: Files): Refresh {
  if (statOf(folder)?.isFile())
    throw new UsageError(`${shownPath(folder)} is a file, and ${target} needs a folder.`);
  const isOurs = (name: string, text: string): boolean =>
    text.toLowerCase().includes(markOf(target, name).toLowerCase());

  const writes = new Map<string, string>();
  const foreign: string[] = [];
  for (const [name, content] of files) {
    const path = join(folder, name);
    // Git may have checked it out with other line ends.
    const present = readIfPresent(path)?.replaceAll("\r\n", "\n");
    if (present === content) continue;
    if (statOf(path) && !isOurs(name, present ?? "")) foreign.push(shownPath(path));
    writes.set(path, content);
  }
  if (foreign.length > 0) {
    throw new Failure(
      `${target} would overwrite ${listSome(foreign)}, which it did not generate. Move that, or choose another folder. Nothing was generated.`,
    );
  }

  const deletions = listFiles(folder, "").filter((path) => {
    const name = relative(folder, path).replaceAll(sep, "/");
    const isCandidate =
      !files.has(name) && TARGETS[target].extensions.some((each) => name.endsWith(each));
    return isCandidate && isOurs(name, readIfPresent(path) ?? "");
  });
  return { target, folder, files: files.size, writes, deletions };
}

export function applyRefresh({ folder, writes, deletions }: Refresh): void {
  for (const path of deletions) deleteWithEmptyFolders(path, folder);
  for (const [path, content] of writes) writeOrFail(path, content);
}
