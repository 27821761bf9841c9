import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { Failure } from "../../common/failure.js";
import { causeOf } from "../errors.js";
import { shownPath } from "../read.js";
import { refusal } from "./destinations.js";

let staged = 0;

/** Writes beside a file, to be renamed over it: a kill or a full disk then leaves it whole, old or new. */
function stage(
  path: string,
  content: string | Uint8Array,
  madeFolders = new Set<string>(),
): string {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing && !madeFolders.has(dirname(path))) mkdirSync(dirname(path), { recursive: true });
  madeFolders.add(dirname(path));
  const temporary = join(dirname(path), `.tsp-lexicon-${process.pid}-${staged++}.tmp`);
  try {
    writeFileSync(temporary, content);
    if (existing) chmodSync(temporary, existing.mode);
    return temporary;
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

export function writeWhole(path: string, content: string | Uint8Array): void {
  renameSync(stage(path, content), path);
}

/** All is staged before anything is replaced, so a full disk changes no file. */
export function changeTogether(
  writes: { path: string; real: string; content: string | Uint8Array }[],
  deletions: { path: string; real: string; within: string }[],
): void {
  const pending = new Map<string, { path: string; real: string }>();
  const madeFolders = new Set<string>();
  try {
    for (const write of writes) {
      try {
        pending.set(stage(write.real, write.content, madeFolders), write);
      } catch (error) {
        throw refusal("write", write.path, causeOf(error));
      }
    }
    // Deleting comes first: where case is ignored, a renamed lexicon's old file is also its new one.
    for (const { path, real } of deletions) finish(path, () => rmSync(real, { force: true }));
    for (const [temporary, { path, real }] of pending) {
      finish(path, () => renameSync(temporary, real));
      pending.delete(temporary);
    }
  } finally {
    for (const temporary of pending.keys()) rmSync(temporary, { force: true });
  }
  for (const { real, within } of deletions)
    removeEmptyFolders(dirname(real), realpathSync.native(within));
}

function finish(path: string, change: () => void): void {
  try {
    change();
  } catch (error) {
    throw new Failure(
      `Could not change ${shownPath(path)}: ${causeOf(error)}. No file is half written, so run this again once that is fixed.`,
    );
  }
}

function removeEmptyFolders(folder: string, top: string): void {
  const isEmpty = (path: string): boolean =>
    !!lstatSync(path, { throwIfNoEntry: false })?.isDirectory() && readdirSync(path).length === 0;
  for (let each = folder; each !== top && isEmpty(each); each = dirname(each)) rmdirSync(each);
}
