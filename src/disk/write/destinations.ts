import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  readlinkSync,
  realpathSync,
  statSync,
} from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { describeError } from "../../common/describe-error.js";
import { UserError } from "../../common/errors.js";
import { foldersUp } from "../files.js";
import { isOutside, shownPath } from "../read.js";
import type { Deletion, Resolved, Write } from "./plan.js";

export function refusal(verb: string, path: string, cause: string): UserError {
  return new UserError(
    `Could not ${verb} ${shownPath(path)}: ${cause}. No file was changed, so run this again once that is fixed.`,
  );
}

/** The files that writes really go to, if they can be written. Links stay, and are written through. */
export function withDestinations(writes: Write[]): Resolved<Write>[] {
  // Many files share a folder, which is looked at once.
  const realFolders = new Map<string, string>();
  const writable = new Set<string>();
  const destinationOf = ({ path, isUserFile }: Write): string => {
    const folder = dirname(path);
    const realFolder = realFolders.get(folder) ?? follow(folder);
    realFolders.set(folder, realFolder);
    const isNew = !lstatSync(path, { throwIfNoEntry: false });
    const real = isNew ? join(realFolder, basename(path)) : follow(path);
    const stats = isNew ? undefined : statSync(real, { throwIfNoEntry: false });
    if (stats && !stats.isFile())
      throw new Error(stats.isDirectory() ? "it is a folder" : "it is not a regular file");
    // Renaming over a file ignores its mode. Output may be read-only just to discourage edits.
    if (stats && isUserFile && isReadOnly(real, stats.mode)) throw new Error("it is read-only");
    if (!writable.has(dirname(real)))
      accessSync(foldersUp(dirname(real)).find(existsSync) ?? real, constants.W_OK);
    writable.add(dirname(real));
    return real;
  };
  return writes.map((write) => {
    try {
      return { ...write, real: destinationOf(write) };
    } catch (error) {
      throw refusal("write", write.path, describeError(error));
    }
  });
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

function follow(path: string): string {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return dirname(path) === path ? path : join(follow(dirname(path)), basename(path));
  if (statSync(path, { throwIfNoEntry: false })) return realpathSync.native(path);
  return follow(resolve(follow(dirname(path)), readlinkSync(path)));
}

/** The entry that a deletion removes, which for a link is the link itself. */
export function checkDeletion({ path, within }: Deletion): string {
  try {
    const real = join(follow(dirname(path)), basename(path));
    if (isOutside(relative(follow(within), real)))
      throw new Error(`a link leads it out of ${shownPath(within)}`);
    accessSync(dirname(real), constants.W_OK);
    return real;
  } catch (error) {
    throw refusal("delete", path, describeError(error));
  }
}
