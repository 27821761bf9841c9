/** What git holds of files in the working tree. Where git is missing or fails, it holds nothing. */

import { existsSync, realpathSync } from "node:fs";
import { join, relative } from "node:path";
import { UsageError } from "../../common/errors.js";
import { digestOfText } from "../digest.js";
import { foldersUp } from "../files.js";
import { gitLine, readBlobs } from "./run.js";

function ifInstalled<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

export class WorkTree {
  private constructor(readonly top: string) {}

  /** The one that a path is really in. Finding it starts no process. */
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
      ifInstalled(() => gitLine(this.top, args))
        ?.split(separator)
        .filter(Boolean) ?? []
    );
  }

  /** Undefined for a file that the commit does not have. */
  read(commit: string, paths: string[]): (Buffer | undefined)[] {
    // A line is one request.
    const names = paths.map((path) => `${commit}:${this.nameOf(path).replaceAll("\n", "?")}`);
    return ifInstalled(() => readBlobs(this.top, names)) ?? [];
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
  commitsChanging(paths: string[], range: string, most = -1): string[] {
    const names = paths.map((path) => this.nameOf(path)).filter((name) => !name.startsWith("../"));
    return names.length
      ? this.ask(["rev-list", `--max-count=${most}`, range, "--", ...names], "\n")
      : [];
  }

  /** Whether git is installed, and has a commit here. */
  get isUsable(): boolean {
    return this.ask(["rev-parse", "--verify", "--quiet", "HEAD"], "\n").length > 0;
  }

  get isShallow(): boolean {
    return this.ask(["rev-parse", "--is-shallow-repository"], "\n")[0] === "true";
  }

  /** Of the files in some folders, those that each of the last commits there changed, newest first, with how. */
  recentChanges(folders: string[], most: number): Map<string, string>[] {
    const names = folders
      .map((path) => this.nameOf(path))
      .filter((name) => !name.startsWith("../"));
    const args = [
      "log",
      `--max-count=${most}`,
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
          [...commit.matchAll(/([A-Z])\0([^\0]+)/g)].map(([, how = "", name = ""]) => [
            join(this.top, name),
            how,
          ]),
        ),
    );
  }

  /** The tracked files below a folder that are not as they were committed. */
  changedIn(folder: string): string[] {
    const args = ["--no-optional-locks", "status", "--porcelain", "-z", "--no-renames", "-uno"];
    return this.ask([...args, "--", this.nameOf(folder)], "\0").map((entry) =>
      join(this.top, entry.slice(3)),
    );
  }
}

/**
 * Those that the last commit has as they are. What is only staged is gone with the next `git add`.
 * @param digest Says which differences count. By default, those of encoding and layout do not.
 */
export function heldByGit<File extends { path: string; bytes: string | Uint8Array }>(
  files: File[],
  digest = digestOfText,
): Set<File> {
  const byTop = new Map<string, { tree: WorkTree; members: File[] }>();
  for (const file of files) {
    const tree = WorkTree.around(file.path);
    if (!tree) continue;
    const group = byTop.get(tree.top) ?? { tree, members: [] };
    byTop.set(tree.top, group);
    group.members.push(file);
  }
  return new Set(
    [...byTop.values()].flatMap(({ tree, members }) => {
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
