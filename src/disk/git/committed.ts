/** Asks git about files in the working tree. If git is missing or fails, the results are empty. */

import { existsSync, realpathSync } from "node:fs";
import { join, relative } from "node:path";
import { UsageError } from "../../common/errors.js";
import { digestOfText } from "../digest.js";
import { foldersUp } from "../files.js";
import { gitLine, readBlobs } from "./run.js";

function ifGitInstalled<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

export class WorkTree {
  private constructor(readonly top: string) {}

  /** Finds the work tree that contains a path, following links. This starts no process. */
  static around(path: string): WorkTree | undefined {
    const real = existsSync(path) ? realpathSync.native(path) : path;
    const top = foldersUp(real).find((folder) => existsSync(join(folder, ".git")));
    return top === undefined ? undefined : new WorkTree(top);
  }

  private nameOf(path: string): string {
    const real = existsSync(path) ? realpathSync.native(path) : path;
    return relative(this.top, real).replaceAll("\\", "/") || ".";
  }

  private ask(args: string[], separator: string): string[] {
    return (
      ifGitInstalled(() => gitLine(this.top, args))
        ?.split(separator)
        .filter(Boolean) ?? []
    );
  }

  /** Reads files as a commit had them. The result is undefined for a file that it does not have. */
  read(commit: string, paths: string[]): (Buffer | undefined)[] {
    // git reads one name per line.
    const names = paths.map((path) => `${commit}:${this.nameOf(path).replaceAll("\n", "?")}`);
    return ifGitInstalled(() => readBlobs(this.top, names)) ?? [];
  }

  filesAt(commit: string, extension: string): string[] {
    return this.ask(["ls-tree", "-r", "-z", "--name-only", commit], "\0")
      .filter((name) => name.endsWith(extension))
      .map((name) => join(this.top, name));
  }

  /** The files with this name, tracked or not, apart from those that git ignores. */
  filesNamed(name: string): string[] {
    return this.ask(["ls-files", "-z", "--cached", "--others", "--exclude-standard"], "\0")
      .filter((path) => `/${path}`.endsWith(`/${name}`))
      .map((path) => join(this.top, path));
  }

  /** The commits in a range that changed any of these, newest first. */
  commitsChanging(paths: string[], range: string, maxCount = -1): string[] {
    const names = paths.map((path) => this.nameOf(path)).filter((name) => !name.startsWith("../"));
    return names.length
      ? this.ask(["rev-list", `--max-count=${maxCount}`, range, "--", ...names], "\n")
      : [];
  }

  /** Whether git is installed and the repository has a commit. */
  get isUsable(): boolean {
    return this.ask(["rev-parse", "--verify", "--quiet", "HEAD"], "\n").length > 0;
  }

  get isShallow(): boolean {
    return this.ask(["rev-parse", "--is-shallow-repository"], "\n")[0] === "true";
  }

  /** For each recent commit in these folders, newest first, maps the files that it changed to their status letters. */
  recentChanges(folders: string[], maxCount: number): Map<string, string>[] {
    const names = folders
      .map((path) => this.nameOf(path))
      .filter((name) => !name.startsWith("../"));
    const args = [
      "log",
      `--max-count=${maxCount}`,
      "--format=%x01",
      "--name-status",
      "--no-renames",
      "--no-show-signature",
      "-z",
      "--",
      ...names,
    ];
    return this.ask(args, "\x01").map(
      (commit) =>
        new Map(
          [...commit.matchAll(/([A-Z])\0([^\0]+)/g)].map(([, status = "", name = ""]) => [
            join(this.top, name),
            status,
          ]),
        ),
    );
  }

  /** Lists the tracked files below a folder that have uncommitted changes. */
  changedIn(folder: string): string[] {
    const args = ["--no-optional-locks", "status", "--porcelain", "-z", "--no-renames", "-uno"];
    return this.ask([...args, "--", this.nameOf(folder)], "\0").map((entry) =>
      join(this.top, entry.slice(3)),
    );
  }
}

/**
 * Returns the files whose content is in the last commit. Staged content does not count, as the next `git add` loses it.
 * @param digest Decides which differences count. By default, encoding and formatting are ignored.
 */
export function heldByGit<File extends { path: string; bytes: string | Uint8Array }>(
  files: File[],
  digest = digestOfText,
): Set<File> {
  const byRoot = new Map<string, { tree: WorkTree; members: File[] }>();
  for (const file of files) {
    const tree = WorkTree.around(file.path);
    if (!tree) continue;
    const group = byRoot.get(tree.top) ?? { tree, members: [] };
    byRoot.set(tree.top, group);
    group.members.push(file);
  }
  return new Set(
    [...byRoot.values()].flatMap(({ tree, members }) => {
      const blobs = tree.read(
        "HEAD",
        members.map(({ path }) => path),
      );
      return members.filter(({ path, bytes }, index) => {
        const blob = blobs[index];
        return blob !== undefined && digest(path, blob) === digest(path, bytes);
      });
    }),
  );
}
