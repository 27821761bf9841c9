import {
  chmodSync,
  existsSync,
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
import { toDisplayPath } from "../paths.js";
import { retryWhileLocked } from "../retry-while-locked.js";
import { nothingChangedError } from "./check-destinations.js";
import { correctCase } from "./file-name-portability.js";
import { deferInterrupts, nextTemporaryPath } from "./staged-file-cleanup.js";
import type { FileDeletion, FileWrite, Resolved } from "./write-plan.js";

/** Writes a temporary file to be renamed over `path`, so that a crash or a full disk never leaves it half written. */
function stage(
  path: string,
  content: string | Uint8Array,
  createdFolders = new Set<string>(),
): string {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing && !createdFolders.has(dirname(path)))
    mkdirSync(dirname(path), { recursive: true });
  createdFolders.add(dirname(path));
  const temporary = nextTemporaryPath(dirname(path));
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

export function writeFileAtomic(path: string, content: string | Uint8Array): void {
  const temporary = stage(path, content);
  try {
    replaceFile(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

function replaceFile(temporary: string, path: string): void {
  // Windows cannot rename over a read-only file. The temporary file already has its mode.
  if (process.platform === "win32" && existsSync(path))
    retryWhileLocked(() => chmodSync(path, 0o666));
  retryWhileLocked(() => renameSync(temporary, path));
}

interface Hooks {
  /** Called once everything is staged, and before any file has changed. */
  beforeAll(): void;
  beforeEach(change: Resolved<FileWrite | FileDeletion>): void;
  afterEach(change: Resolved<FileWrite | FileDeletion>): void;
}

/** Every write is staged before any file is replaced, so a full disk changes nothing. */
export function stageAndApply(
  writes: Resolved<FileWrite>[],
  deletions: Resolved<FileDeletion>[],
  hooks: Hooks,
): void {
  const pending = new Map<string, Resolved<FileWrite>>();
  const createdFolders = new Set<string>();
  const apply = (change: Resolved<FileWrite | FileDeletion>, action: () => void): void => {
    hooks.beforeEach(change);
    runOrExplain(change.path, action);
    hooks.afterEach(change);
  };
  try {
    for (const write of writes) {
      try {
        pending.set(stage(write.realPath, write.content, createdFolders), write);
      } catch (error) {
        throw nothingChangedError("write", write.path, describeError(error));
      }
    }
    hooks.beforeAll();
    // Deletions come first: on a case-insensitive file system, a renamed lexicon's old file is also its new one.
    for (const deletion of deletions)
      apply(deletion, () => retryWhileLocked(() => rmSync(deletion.realPath, { force: true })));
    for (const [temporary, write] of pending) {
      apply(write, () => {
        replaceFile(temporary, write.realPath);
        correctCase(write);
      });
      pending.delete(temporary);
    }
  } finally {
    for (const temporary of pending.keys()) rmSync(temporary, { force: true });
  }
  for (const { realPath, within } of deletions)
    removeEmptyFolders(dirname(realPath), realpathSync.native(within));
}

function runOrExplain(path: string, change: () => void): void {
  try {
    change();
  } catch (error) {
    throw new UserError(
      `Could not change ${toDisplayPath(path)}: ${describeError(error)}. No file is half written, so run this again once that is fixed.`,
    );
  }
}

function removeEmptyFolders(folder: string, stopAt: string): void {
  const isEmpty = (path: string): boolean =>
    !!lstatSync(path, { throwIfNoEntry: false })?.isDirectory() && readdirSync(path).length === 0;
  for (let each = folder; each !== stopAt && isEmpty(each); each = dirname(each)) rmdirSync(each);
}
