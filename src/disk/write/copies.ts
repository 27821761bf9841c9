/** Stores backups in `.tsp-lexicon/copies/<number>/`, under the paths that the files had. */

import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { describeError } from "../../common/describe-error.js";
import { objectAt } from "../../common/json.js";
import { digestOf } from "../digest.js";
import { shownPath } from "../read.js";
import { refusal } from "./destinations.js";
import { makeIgnoredFolder, OWN_FOLDER, OwnRecords } from "./own-files.js";
import type { Loss } from "./plan.js";
import { writeWhole } from "./replace.js";

/** The record of which folder already has which backup. Losing it costs only a duplicate. */
const INDEX = "backups";

interface Original {
  path: string;
  bytes: Buffer;
  loss?: Loss;
}

/** A file, with the path of its backup and the numbered folder that this is in. */
export type Copy<File> = File & { copy: string; folder: string };

/** New backups share a new folder. One that is stored already is not stored again. */
export function storeCopies<File extends Original>(root: string, files: File[]): Copy<File>[] {
  if (files.length === 0) return [];
  const parent = join(root, OWN_FOLDER, "copies");
  const records = new OwnRecords(root);
  const index = { ...objectAt(records.read(INDEX), "folders") };
  let newFolder: string | undefined;

  const store = (file: File): string => {
    const parts = partsOf(root, file);
    const key = digestOf(
      parts.map(([name, bytes]) => `${name} ${digestOf(bytes)}`).join() + records.nameOf(root),
    );
    const earlier = join(parent, String(index[key]));
    if (parts.every(([name, bytes]) => holds(join(earlier, name), bytes))) return earlier;

    const isTaken = (folder: string): boolean =>
      parts.some(([name]) => existsSync(join(folder, name)));
    if (newFolder === undefined || isTaken(newFolder)) {
      makeIgnoredFolder(join(root, OWN_FOLDER));
      newFolder = makeNextFolder(parent);
    }
    for (const [name, bytes] of parts) writeWhole(join(newFolder, name), bytes);
    index[key] = basename(newFolder);
    return newFolder;
  };
  const copies = files.map((file) => {
    try {
      const folder = store(file);
      return { ...file, folder, copy: join(folder, nameOf(root, file.path)) };
    } catch (error) {
      const action = `keep a copy of ${shownPath(file.path)} in`;
      throw refusal(action, join(root, OWN_FOLDER), describeError(error));
    }
  });
  if (newFolder !== undefined) records.write(INDEX, { folders: index });
  return copies;
}

/** A file outside the project has `_` for each `..`, and for the colon of a drive. */
function nameOf(root: string, path: string): string {
  const segments = relative(root, path).split(/[\\/]/);
  return join(...segments.map((name) => name.replace(/^\.\.$|:/, "_")));
}

/** The files that make up one backup. */
function partsOf(root: string, { path, bytes, loss }: Original): [name: string, bytes: Buffer][] {
  const name = nameOf(root, path);
  const parts: [string, Buffer][] = [[name, bytes]];
  if (loss?.companion)
    parts.push([name + loss.companion.ending, Buffer.from(loss.companion.content)]);
  return parts;
}

function holds(path: string, bytes: Buffer): boolean {
  try {
    return readFileSync(path).equals(bytes);
  } catch {
    return false;
  }
}

/** Making it is what claims a number, so two runs at once never share one. */
function makeNextFolder(parent: string): string {
  mkdirSync(parent, { recursive: true });
  const last = readdirSync(parent).reduce(
    (most, name) => Math.max(most, /^\d{1,9}$/.test(name) ? Number(name) : 0),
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
