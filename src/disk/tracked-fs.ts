/** File system reads that are recorded in the access log. A build must read the disk only through these. */

import { readdirSync, readFileSync, realpathSync, statSync, type Stats } from "node:fs";
import { dirname, join } from "node:path";
import { UserError } from "../common/errors.js";
import { getAccessLog } from "./file-access-log.js";
import { toDisplayPath } from "./paths.js";
import { FileLockedError, retryWhileLocked } from "./retry-while-locked.js";

/** Keeps the first result, so that a file that changes during a build also invalidates the next one. */
function recordOnce<T>(log: Map<string, T> | undefined, path: string, result: T): void {
  if (log && !log.has(path)) log.set(path, result);
}

export function getFileKind(stats: Stats | undefined): string {
  if (!stats) return "";
  if (stats.isFile()) return "file";
  return stats.isDirectory() ? "folder" : "other";
}

export function tryStat(path: string): Stats | undefined {
  let stats: Stats | undefined;
  try {
    stats = statSync(path, { throwIfNoEntry: false });
  } catch {
    // An inaccessible path counts as missing.
  }
  recordOnce(getAccessLog()?.kinds, path, getFileKind(stats));
  return stats;
}

export function readBytes(path: string): Buffer {
  let bytes: Buffer | undefined;
  try {
    return (bytes = retryWhileLocked(() => readFileSync(path), ["EBUSY"]));
  } catch (error) {
    if (!(error instanceof FileLockedError)) throw error;
    throw new UserError(
      `Could not read ${toDisplayPath(path)}: ${error.message}. Close it, and run this again.`,
      { cause: error },
    );
  } finally {
    recordOnce(getAccessLog()?.contents, path, bytes);
  }
}

export function readIfPresent(path: string): string | undefined {
  return tryStat(path)?.isFile() ? readBytes(path).toString() : undefined;
}

export function resolveLinks(path: string): string {
  let realPath = "";
  try {
    return (realPath = realpathSync.native(path));
  } finally {
    recordOnce(getAccessLog()?.realPaths, path, realPath);
  }
}

/** Returns the real path, or the path itself if it does not exist. */
export function resolveLinksIfExists(path: string): string {
  return tryStat(path) ? resolveLinks(path) : path;
}

/** Lists a folder's entries, without recording that in the access log. Empty if it cannot be read. */
export function tryReadDir(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

export function isSkippedName(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}

export interface ListedFile {
  path: string;
  realPath: string;
}

/** Lists the files with an extension below a folder, in a fixed order. Each linked folder is visited once. */
export function listFilesWithRealPaths(folder: string, extension: string): ListedFile[] {
  const files = tryStat(folder) ? walkFolder(folder, extension, new Set()) : [];
  getAccessLog()?.listings.push({ folder, extension, files: files.flatMap(toListingEntries) });
  return files;
}

export function listFiles(folder: string, extension: string): string[] {
  return listFilesWithRealPaths(folder, extension).map(({ path }) => path);
}

/** Returns what the access log records for a listed file: its path and, if that differs, its real path. */
export function toListingEntries({ path, realPath }: ListedFile): string[] {
  return path === realPath ? [path] : [path, `>${realPath}`];
}

/** @param visited Collects the real path of each folder. */
export function walkFolder(folder: string, extension: string, visited: Set<string>): ListedFile[] {
  const realFolder = realpathSync.native(folder);
  if (visited.has(realFolder)) return [];
  visited.add(realFolder);
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !isSkippedName(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry): ListedFile | ListedFile[] => {
      const path = join(folder, entry.name);
      const kind = entry.isSymbolicLink() ? tryStat(path) : entry;
      if (kind?.isDirectory()) return walkFolder(path, extension, visited);
      // A broken link is listed, so that reading it reports the error.
      if (!entry.name.toLowerCase().endsWith(extension) || (kind && !kind.isFile())) return [];
      const isLink = kind !== undefined && entry.isSymbolicLink();
      return { path, realPath: isLink ? realpathSync.native(path) : join(realFolder, entry.name) };
    });
}

/** Returns the folder and all its ancestors, nearest first. */
export function listFoldersUpToRoot(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...listFoldersUpToRoot(dirname(folder))];
}
