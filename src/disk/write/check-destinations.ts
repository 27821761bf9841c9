import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  statSync,
} from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { describeError } from "../../common/describe-error.js";
import { UserError } from "../../common/errors.js";
import { isOutside, toDisplayPath } from "../paths.js";
import { retryWhileLocked } from "../retry-while-locked.js";
import { listFoldersUpToRoot } from "../tracked-fs.js";
import type { FileDeletion, FileWrite, Resolved } from "./write-plan.js";

export function nothingChangedError(verb: string, path: string, cause: string): UserError {
  return new UserError(
    `Could not ${verb} ${toDisplayPath(path)}: ${cause}. No file was changed, so run this again once that is fixed.`,
  );
}

/** Resolves the real path of each write, and throws if it is not writable. Links are kept and written through. */
export function resolveDestinations(writes: FileWrite[]): Resolved<FileWrite>[] {
  // Many files share a folder, so each folder is checked only once.
  const realFolders = new Map<string, string>();
  const writable = new Set<string>();
  const resolveDestination = ({ path, isUserFile }: FileWrite): string => {
    const folder = dirname(path);
    const realFolder = realFolders.get(folder) ?? followLinks(folder);
    realFolders.set(folder, realFolder);
    const isNew = !lstatSync(path, { throwIfNoEntry: false });
    const realPath = isNew ? join(realFolder, basename(path)) : followLinks(path);
    const stats = isNew ? undefined : statSync(realPath, { throwIfNoEntry: false });
    if (stats && !stats.isFile())
      throw new Error(stats.isDirectory() ? "it is a folder" : "it is not a regular file");
    // Renaming over a file ignores its mode. Output may be read-only just to discourage edits.
    if (stats && isUserFile && isReadOnly(realPath, stats.mode)) throw new Error("it is read-only");
    if (stats) assertNotLocked(realPath);
    if (!writable.has(dirname(realPath)))
      accessSync(
        listFoldersUpToRoot(dirname(realPath)).find(existsSync) ?? realPath,
        constants.W_OK,
      );
    writable.add(dirname(realPath));
    return realPath;
  };
  return writes.map((write) => {
    try {
      return { ...write, realPath: resolveDestination(write) };
    } catch (error) {
      throw nothingChangedError("write", write.path, describeError(error));
    }
  });
}

/** On Windows, a file that another program keeps open would otherwise stop the plan halfway. */
function assertNotLocked(path: string): void {
  if (process.platform !== "win32") return;
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (stats?.isFile() && stats.mode & 0o200)
    retryWhileLocked(() => closeSync(openSync(path, "r+")));
}

/** The mode is checked too, since root has access to everything. */
function isReadOnly(path: string, mode: number): boolean {
  try {
    accessSync(path, constants.W_OK);
    return (mode & 0o222) === 0;
  } catch {
    return true;
  }
}

/** Like `realpath`, but also for a missing path or a broken link. */
function followLinks(path: string): string {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats)
    return dirname(path) === path ? path : join(followLinks(dirname(path)), basename(path));
  if (statSync(path, { throwIfNoEntry: false })) return realpathSync.native(path);
  return followLinks(resolve(followLinks(dirname(path)), readlinkSync(path)));
}

/** Checks a deletion and returns its real path. For a link, that is the link itself, not its target. */
export function checkDeletion({ path, within }: FileDeletion): string {
  try {
    const realPath = join(followLinks(dirname(path)), basename(path));
    if (isOutside(relative(followLinks(within), realPath)))
      throw new Error(`a link leads it out of ${toDisplayPath(within)}`);
    accessSync(dirname(realPath), constants.W_OK);
    assertNotLocked(realPath);
    return realPath;
  } catch (error) {
    throw nothingChangedError("delete", path, describeError(error));
  }
}
