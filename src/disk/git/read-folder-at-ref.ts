import { realpathSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { parseLexiconBytes } from "../../lexicon/parsing/parse-lexicon.js";
import type { JsonFile } from "../json-files.js";
import { isOutside } from "../paths.js";
import { CommitReader, type UnavailablePath } from "./commit-reader.js";
import { findWorkTreeRoot, resolveCommit, runGitForText } from "./run-git.js";

export interface FolderAtRef {
  /** Each `absolutePath` is the path that the file would have in the working tree. */
  files: JsonFile[];
  unavailable: UnavailablePath[];
}

/** Reads the JSON files that a folder held at a git ref. Returns undefined if there is no such ref. */
export function readJsonAtRef(folder: string, ref: string): FolderAtRef | undefined {
  const repository = findRepository(folder);
  const commit = repository && resolveCommit(repository.top, ref);
  if (!commit) return undefined;
  const reader = new CommitReader(repository.top, commit);
  const toWorkingPath = (path: string): string => join(folder, relative(repository.path, path));
  const files = [...reader.read(repository.path)].map(
    ([path, bytes]): JsonFile => ({
      path: `${ref}:${relative(repository.path, path)}`,
      absolutePath: toWorkingPath(path),
      parsed: bytes
        ? parseLexiconBytes(bytes)
        : { kind: "broken", error: "Git does not have this file's contents." },
    }),
  );
  return {
    files,
    unavailable: reader.unavailable.map(({ path, reason }) => ({
      path: toWorkingPath(path),
      reason,
    })),
  };
}

/**
 * Finds the repository in which to look refs up, and the folder's path in it. It prefers the one that tracks
 * the path as written, so that a link or a submodule is read as the project pinned it.
 */
function findRepository(folder: string): { top: string; path: string } | undefined {
  const real = realpathSync.native(folder);
  const entry = join(realpathSync.native(dirname(folder)), basename(folder));
  const candidates = [
    [process.cwd(), folder],
    [dirname(entry), entry],
  ] as const;
  for (const [from, path] of candidates) {
    const top = findWorkTreeRoot(from);
    if (top && !isOutside(relative(top, path)) && isTracked(top, path)) return { top, path };
  }
  const top = findWorkTreeRoot(real);
  return top === undefined ? undefined : { top, path: real };
}

/** Whether git's index has a file in the folder, or a link or submodule on the way to it. */
function isTracked(top: string, path: string): boolean {
  const segments = relative(top, path).split(sep);
  return segments.some((_, index) => {
    const part = segments.slice(0, index + 1).join("/") || ".";
    const [first] = runGitForText(top, ["ls-files", "-z", "--", part])?.split("\0", 1) ?? [];
    return index === segments.length - 1 ? !!first : first === part;
  });
}
