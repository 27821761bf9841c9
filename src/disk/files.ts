/** File system reads that are recorded in the access log. A build must read the disk only through these. */

import { readdirSync, readFileSync, realpathSync, statSync, type Stats } from "node:fs";
import { dirname, join } from "node:path";
import { journal } from "./journal.js";

/** Keeps the first result, so that a file that changes during a build also invalidates the next one. */
function recordOnce<T>(log: Map<string, T> | undefined, path: string, result: T): void {
  if (log && !log.has(path)) log.set(path, result);
}

export function kindOfFile(stats: Stats | undefined): string {
  if (!stats) return "";
  if (stats.isFile()) return "file";
  return stats.isDirectory() ? "folder" : "other";
}

export function statOf(path: string): Stats | undefined {
  let stats: Stats | undefined;
  try {
    stats = statSync(path, { throwIfNoEntry: false });
  } catch {
    // An inaccessible path counts as missing.
  }
  recordOnce(journal()?.kinds, path, kindOfFile(stats));
  return stats;
}

export function readBytes(path: string): Buffer {
  let bytes: Buffer | undefined;
  try {
    return (bytes = readFileSync(path));
  } finally {
    recordOnce(journal()?.contents, path, bytes);
  }
}

export function readIfPresent(path: string): string | undefined {
  return statOf(path)?.isFile() ? readBytes(path).toString() : undefined;
}

export function resolveLinks(path: string): string {
  let realPath = "";
  try {
    return (realPath = realpathSync.native(path));
  } finally {
    recordOnce(journal()?.realPaths, path, realPath);
  }
}

/** Returns the real path, or the path itself if it does not exist. */
export function resolveExisting(path: string): string {
  return statOf(path) ? resolveLinks(path) : path;
}

/** Lists a folder's entries, without recording that in the access log. Empty if it cannot be read. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

export function isSkippedName(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}

export interface Listed {
  path: string;
  real: string;
}

/** Lists the files with an extension below a folder, in a fixed order. Each linked folder is visited once. */
export function listRealFiles(folder: string, extension: string): Listed[] {
  const files = statOf(folder) ? walk(folder, extension, new Set()) : [];
  journal()?.listings.push({ folder, extension, files: files.flatMap(factsOf) });
  return files;
}

export function listFiles(folder: string, extension: string): string[] {
  return listRealFiles(folder, extension).map(({ path }) => path);
}

/** Returns what the access log records for a listed file: its path and, if that differs, its real path. */
export function factsOf({ path, real: realPath }: Listed): string[] {
  return path === realPath ? [path] : [path, `>${realPath}`];
}

/** @param visited Collects the real path of each folder. */
export function walk(folder: string, extension: string, visited: Set<string>): Listed[] {
  const realFolder = realpathSync.native(folder);
  if (visited.has(realFolder)) return [];
  visited.add(realFolder);
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !isSkippedName(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry): Listed | Listed[] => {
      const path = join(folder, entry.name);
      const kind = entry.isSymbolicLink() ? statOf(path) : entry;
      if (kind?.isDirectory()) return walk(path, extension, visited);
      // A broken link is listed, so that reading it reports the error.
      if (!entry.name.toLowerCase().endsWith(extension) || (kind && !kind.isFile())) return [];
      const isLink = kind !== undefined && entry.isSymbolicLink();
      return { path, real: isLink ? realpathSync.native(path) : join(realFolder, entry.name) };
    });
}

/** Returns the folder and all its ancestors, nearest first. */
export function foldersUp(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUp(dirname(folder))];
}
