/** The few ways in which the disk is read. Each tells the journal what it saw. */

import { readdirSync, readFileSync, realpathSync, statSync, type Stats } from "node:fs";
import { dirname, join } from "node:path";
import { journal } from "./journal.js";

/** The first answer stands, so that a change during a build is a change to the next one too. */
function note<T>(notes: Map<string, T> | undefined, path: string, seen: T): void {
  if (notes && !notes.has(path)) notes.set(path, seen);
}

export function kindOfFile(stats: Stats | undefined): string {
  return !stats ? "" : stats.isFile() ? "file" : stats.isDirectory() ? "folder" : "other";
}

export function statOf(path: string): Stats | undefined {
  let stats: Stats | undefined;
  try {
    stats = statSync(path, { throwIfNoEntry: false });
  } catch {
    // What cannot be reached counts as absent.
  }
  note(journal()?.kinds, path, kindOfFile(stats));
  return stats;
}

export function readBytes(path: string): Buffer {
  let bytes: Buffer | undefined;
  try {
    return (bytes = readFileSync(path));
  } finally {
    note(journal()?.contents, path, bytes);
  }
}

export function readIfPresent(path: string): string | undefined {
  return statOf(path)?.isFile() ? readBytes(path).toString() : undefined;
}

export function resolveLinks(path: string): string {
  let real = "";
  try {
    return (real = realpathSync.native(path));
  } finally {
    note(journal()?.realPaths, path, real);
  }
}

/** The real path, of a file that need not exist yet. */
export function resolveExisting(path: string): string {
  return statOf(path) ? resolveLinks(path) : path;
}

/** The entries of a folder, which the journal does not track. Empty if it cannot be read. */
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

/** A file of a listing, and the file that it really is. */
export interface Listed {
  path: string;
  real: string;
}

/** The files below a folder with an extension, in a fixed order. Links are followed once. */
export function listRealFiles(folder: string, extension: string): Listed[] {
  const files = statOf(folder) ? walk(folder, extension, new Set()) : [];
  journal()?.listings.push({ folder, extension, files: files.flatMap(factsOf) });
  return files;
}

export function listFiles(folder: string, extension: string): string[] {
  return listRealFiles(folder, extension).map(({ path }) => path);
}

/** What a listing says of a file: that it is there, and where a link takes it. */
export function factsOf({ path, real }: Listed): string[] {
  return path === real ? [path] : [path, `>${real}`];
}

/** @param seen Gets the real path of each folder. */
export function walk(folder: string, extension: string, seen: Set<string>): Listed[] {
  const home = realpathSync.native(folder);
  if (seen.has(home)) return [];
  seen.add(home);
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !isSkippedName(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      const kind = entry.isSymbolicLink() ? statOf(path) : entry;
      if (kind?.isDirectory()) return walk(path, extension, seen);
      // A link to nothing is listed, so that reading it reports it.
      if (!entry.name.toLowerCase().endsWith(extension) || (kind && !kind.isFile())) return [];
      const isLink = kind !== undefined && entry.isSymbolicLink();
      return { path, real: isLink ? realpathSync.native(path) : join(home, entry.name) };
    });
}

export function foldersUp(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUp(dirname(folder))];
}
