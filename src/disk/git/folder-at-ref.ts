import { realpathSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { parseBytes } from "../../lexicon/reading/read.js";
import { isOutside, type JsonFile } from "../read.js";
import { CommitReader, type Unpinned } from "./commit-reader.js";
import { commitOf, gitLine, topOf } from "./run.js";

export interface FolderAtRef {
  /** Their absolute paths are those that they would have in the folder today. */
  files: JsonFile[];
  unpinned: Unpinned[];
}

/** The JSON files that a folder held at a git ref. Undefined if there is no such ref. */
export function readJsonAtRef(folder: string, ref: string): FolderAtRef | undefined {
  const home = repositoryOf(folder);
  const commit = home && commitOf(home.top, ref);
  if (!commit) return undefined;
  const reader = new CommitReader(home.top, commit);
  const today = (path: string): string => join(folder, relative(home.path, path));
  const files = [...reader.read(home.path)].map(
    ([path, bytes]): JsonFile => ({
      path: `${ref}:${relative(home.path, path)}`,
      absolutePath: today(path),
      parsed: bytes
        ? parseBytes(bytes)
        : { kind: "broken", problem: "Git does not have this file's contents." },
    }),
  );
  return {
    files,
    unpinned: reader.unpinned.map(({ path, reason }) => ({ path: today(path), reason })),
  };
}

/**
 * The repository whose refs are meant, and the folder's path in it. That is the one that tracks the
 * path as it is written, so that a link or a submodule is read as the project pinned it.
 */
function repositoryOf(folder: string): { top: string; path: string } | undefined {
  const real = realpathSync.native(folder);
  const entry = join(realpathSync.native(dirname(folder)), basename(folder));
  const candidates = [
    [process.cwd(), folder],
    [dirname(entry), entry],
  ] as const;
  for (const [from, path] of candidates) {
    const top = topOf(from);
    if (top && !isOutside(relative(top, path)) && isTracked(top, path)) return { top, path };
  }
  const top = topOf(real);
  return top === undefined ? undefined : { top, path: real };
}

/** The index has a link or a submodule on the way to the folder, or something in it. */
function isTracked(top: string, path: string): boolean {
  const steps = relative(top, path).split(sep);
  return steps.some((_, index) => {
    const part = steps.slice(0, index + 1).join("/") || ".";
    const [first] = gitLine(top, ["ls-files", "-z", "--", part])?.split("\0", 1) ?? [];
    return index === steps.length - 1 ? !!first : first === part;
  });
}
