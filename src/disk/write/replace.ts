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
import { dirname } from "node:path";
import { describeError } from "../../common/describe-error.js";
import { UserError } from "../../common/errors.js";
import { shownPath } from "../read.js";
import { refusal } from "./destinations.js";
import type { Deletion, Resolved, Write } from "./plan.js";
import { deferInterrupts, temporaryPathIn } from "./temporary-files.js";

/** Writes beside a file, to be renamed over it: a kill or a full disk then leaves it whole, old or new. */
function stage(
  path: string,
  content: string | Uint8Array,
  madeFolders = new Set<string>(),
): string {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing && !madeFolders.has(dirname(path))) mkdirSync(dirname(path), { recursive: true });
  madeFolders.add(dirname(path));
  const temporary = temporaryPathIn(dirname(path));
  deferInterrupts();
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

interface Hooks {
  /** Called once everything is staged, and before any file has changed. */
  beforeAll(): void;
  beforeEach(change: Resolved<Write | Deletion>): void;
  afterEach(change: Resolved<Write | Deletion>): void;
}

/** All is staged before anything is replaced, so a full disk changes no file. */
export function changeTogether(
  writes: Resolved<Write>[],
  deletions: Resolved<Deletion>[],
  hooks: Hooks,
): void {
  const pending = new Map<string, Resolved<Write>>();
  const madeFolders = new Set<string>();
  const apply = (change: Resolved<Write | Deletion>, act: () => void): void => {
    hooks.beforeEach(change);
    finish(change.path, act);
    hooks.afterEach(change);
  };
  try {
    for (const write of writes) {
      try {
        pending.set(stage(write.real, write.content, madeFolders), write);
      } catch (error) {
        throw refusal("write", write.path, describeError(error));
      }
    }
    hooks.beforeAll();
    // Deleting comes first: where case is ignored, a renamed lexicon's old file is also its new one.
    for (const deletion of deletions) apply(deletion, () => rmSync(deletion.real, { force: true }));
    for (const [temporary, write] of pending) {
      apply(write, () => renameSync(temporary, write.real));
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
    throw new UserError(
      `Could not change ${shownPath(path)}: ${describeError(error)}. No file is half written, so run this again once that is fixed.`,
    );
  }
}

function removeEmptyFolders(folder: string, top: string): void {
  const isEmpty = (path: string): boolean =>
    !!lstatSync(path, { throwIfNoEntry: false })?.isDirectory() && readdirSync(path).length === 0;
  for (let each = folder; each !== top && isEmpty(each); each = dirname(each)) rmdirSync(each);
}
