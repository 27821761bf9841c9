import {
  chmodSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { Failure } from "../failure.js";
import { causeOf } from "./errors.js";
import { shownPath } from "./read.js";

/** Writes beside the file and renames, so a kill or a full disk leaves it whole, old or new. */
export function writeWhole(path: string, content: string): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  const target = existing ? realpathSync(path) : path;
  if (!existing) mkdirSync(dirname(target), { recursive: true });
  const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  try {
    writeFileSync(temporary, content);
    if (existing) chmodSync(temporary, existing.mode);
    renameSync(temporary, target);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

export function writeOrFail(path: string, content: string): void {
  try {
    writeWhole(path, content);
  } catch (error) {
    throw new Failure(
      `Could not write ${shownPath(path)}: ${causeOf(error)}. No file is half written, so run this again once that is fixed.`,
    );
  }
}
