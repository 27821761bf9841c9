/** Stores backups in `.tsp-lexicon/copies/<number>/`, under the paths that the files had. */

import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { describeError } from "../../common/describe-error.js";
import { objectAt } from "../../common/json.js";
import { digestOf } from "../digest.js";
import { toDisplayPath } from "../paths.js";
import { writeFileAtomic } from "./atomic-write.js";
import { nothingChangedError } from "./check-destinations.js";
import { makeIgnoredFolder, STATE_FOLDER, StateStore } from "./state-files.js";
import type { LostEdit } from "./write-plan.js";

/** The state file that says which folder has which backup. Losing it only causes a duplicate backup. */
const INDEX_NAME = "backups";

interface Original {
  path: string;
  bytes: Buffer;
  loss?: LostEdit;
}

/** A file, with the path of its backup and the numbered folder that contains the backup. */
export type StoredBackup<File> = File & { backupPath: string; folder: string };

/** Stores new backups together in a new folder. A backup that already exists is reused. */
export function storeBackups<File extends Original>(
  root: string,
  files: File[],
): StoredBackup<File>[] {
  if (files.length === 0) return [];
  const parent = join(root, STATE_FOLDER, "copies");
  const state = new StateStore(root);
  const index = { ...objectAt(state.read(INDEX_NAME), "folders") };
  let newFolder: string | undefined;

  const store = (file: File): string => {
    const parts = listBackupParts(root, file);
    const key = digestOf(
      parts.map(([name, bytes]) => `${name} ${digestOf(bytes)}`).join() + state.toStoredPath(root),
    );
    const previousFolder = join(parent, String(index[key]));
    if (parts.every(([name, bytes]) => hasContent(join(previousFolder, name), bytes)))
      return previousFolder;

    const isTaken = (folder: string): boolean =>
      parts.some(([name]) => existsSync(join(folder, name)));
    if (newFolder === undefined || isTaken(newFolder)) {
      makeIgnoredFolder(join(root, STATE_FOLDER));
      newFolder = makeNextFolder(parent);
    }
    for (const [name, bytes] of parts) writeFileAtomic(join(newFolder, name), bytes);
    index[key] = basename(newFolder);
    return newFolder;
  };
  const backups = files.map((file) => {
    try {
      const folder = store(file);
      return { ...file, folder, backupPath: join(folder, toBackupName(root, file.path)) };
    } catch (error) {
      const action = `keep a copy of ${toDisplayPath(file.path)} in`;
      throw nothingChangedError(action, join(root, STATE_FOLDER), describeError(error));
    }
  });
  if (newFolder !== undefined) state.write(INDEX_NAME, { folders: index });
  return backups;
}

/** Returns a file's path within a backup folder. Each `..`, and a drive's colon, becomes `_`. */
function toBackupName(root: string, path: string): string {
  const segments = relative(root, path).split(/[\\/]/);
  return join(...segments.map((name) => name.replace(/^\.\.$|:/, "_")));
}

/** Lists the files that make up one backup. */
function listBackupParts(
  root: string,
  { path, bytes, loss }: Original,
): [name: string, bytes: Buffer][] {
  const name = toBackupName(root, path);
  const parts: [string, Buffer][] = [[name, bytes]];
  if (loss?.companion)
    parts.push([name + loss.companion.ending, Buffer.from(loss.companion.content)]);
  return parts;
}

function hasContent(path: string, bytes: Buffer): boolean {
  try {
    return readFileSync(path).equals(bytes);
  } catch {
    return false;
  }
}

/** A number is claimed by creating its folder, so concurrent runs never share one. */
function makeNextFolder(parent: string): string {
  mkdirSync(parent, { recursive: true });
  const last = readdirSync(parent).reduce(
    (max, name) => Math.max(max, /^\d{1,9}$/.test(name) ? Number(name) : 0),
    0,
  );
  for (let number = last + 1; ; number++) {
    const folder = join(parent, String(number));
    try {
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
  }
}
