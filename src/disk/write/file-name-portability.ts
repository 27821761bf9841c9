/** File names that behave differently on Windows and macOS. */

import { readdirSync, realpathSync, renameSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { formatTruncatedList } from "../../common/text.js";
import { isOutside, toDisplayPath } from "../paths.js";
import { retryWhileLocked } from "../retry-while-locked.js";
import type { FileWrite, Resolved } from "./write-plan.js";

/** Windows reserves these device names, with any extension. */
const RESERVED_NAME = /(^|[\\/])(con|prn|aux|nul|com[1-9]|lpt[1-9])([.\\/]|$)/i;

/** Returns a note if Git for Windows would reject any of these paths. */
export function describeReservedNames(root: string, paths: string[]): string | undefined {
  const reserved = paths.filter(
    (path) => RESERVED_NAME.test(path) && RESERVED_NAME.test(relative(root, path)),
  );
  if (reserved.length === 0) return undefined;
  return `Windows reserves a name in ${formatTruncatedList(reserved.map(toDisplayPath), 3)}, so Git for Windows cannot check it out. Rename the lexicon if it is not published. Otherwise, rename its JSON file, and keep generated files with that name out of git.`;
}

/**
 * Where the file system ignores case, replacing a file keeps its old spelling. This renames the file, and the
 * folders between it and `within`, to the spelling in `path`.
 */
export function correctCase({ path, realPath, within }: Resolved<FileWrite>): void {
  if (within === undefined || realPath.endsWith(relative(within, path))) return;
  for (let each = path; isBelow(within, each); each = dirname(each)) {
    const actual = basename(realpathSync.native(each));
    const wanted = basename(each);
    const oldPath = join(dirname(each), actual);
    const isMisspelled = actual !== wanted && actual.toLowerCase() === wanted.toLowerCase();
    // On Linux, a link may point to a name that differs only in case.
    if (!isMisspelled || readdirSync(dirname(each)).includes(wanted)) continue;
    // Some file systems ignore a rename that changes only the case.
    const interimPath = `${each}.renaming-${process.pid}`;
    retryWhileLocked(() => renameSync(oldPath, interimPath));
    retryWhileLocked(() => renameSync(interimPath, each));
  }
}

function isBelow(folder: string, path: string): boolean {
  const rest = relative(folder, path);
  return rest !== "" && !isOutside(rest);
}
