import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { Failure } from "../common/failure.js";
import { encodingOf } from "../common/text.js";
import { causeOf } from "./errors.js";
import { statOf } from "./files.js";
import { journal, spoilJournal } from "./journal.js";
import { shownPath } from "./read.js";

/** Writes beside the file and renames, so a kill or a full disk leaves it whole, old or new. */
export function writeWhole(path: string, content: string | Uint8Array): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  const target = existing ? realpathSync(path) : path;
  if (!existing) mkdirSync(dirname(target), { recursive: true });
  const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  try {
    writeFileSync(temporary, content);
    if (existing) chmodSync(temporary, existing.mode);
    renameSync(temporary, target);
    journal()?.contents.set(path, content);
    journal()?.written.add(path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

export function writeOrFail(path: string, content: string | Uint8Array): void {
  try {
    writeWhole(path, content);
  } catch (error) {
    throw new Failure(
      `Could not write ${shownPath(path)}: ${causeOf(error)}. No file is half written, so run this again once that is fixed.`,
    );
  }
}

/** Edited JSON in the encoding of the file that it is to replace. */
export function encodedLike(path: string, json: string): string | Uint8Array {
  const bytes = statOf(path)?.isFile() ? readFileSync(path) : undefined;
  const encoding = bytes ? encodingOf(bytes) : "utf-8";
  if (encoding === "utf-8") return json;
  const units = Buffer.from(json, "utf16le");
  return encoding === "utf-16le" ? units : units.swap16();
}

/** Deletes a file, and the folders below `top` that this leaves empty. */
export function deleteWithEmptyFolders(path: string, top: string): void {
  spoilJournal();
  rmSync(path, { force: true });
  const isEmpty = (folder: string): boolean =>
    lstatSync(folder).isDirectory() && readdirSync(folder).length === 0;
  for (let each = dirname(path); each !== top && isEmpty(each); each = dirname(each))
    rmdirSync(each);
}
