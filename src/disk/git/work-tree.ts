/** Asks git about files in the working tree. If git is missing or fails, the results are empty. */

import { existsSync, realpathSync } from "node:fs";
import { join, relative } from "node:path";
import { UsageError } from "../../common/errors.js";
import { digestIgnoringFormatting } from "../digest.js";
import { listFoldersUpToRoot } from "../tracked-fs.js";
import { readBlobs, runGitForText } from "./run-git.js";

function ifGitInstalled<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

export class WorkTree {
  private constructor(readonly root: string) {}

  /** Finds the work tree that contains a path, following links. This starts no process. */
  static containing(path: string): WorkTree | undefined {
    const real = existsSync(path) ? realpathSync.native(path) : path;
    const top = listFoldersUpToRoot(real).find((folder) => existsSync(join(folder, ".git")));
    return top === undefined ? undefined : new WorkTree(top);
  }

  private toGitPath(path: string): string {
    const real = existsSync(path) ? realpathSync.native(path) : path;
    return relative(this.root, real).replaceAll("\\", "/") || ".";
  }

  private query(args: string[], separator: string): string[] {
    return (
      ifGitInstalled(() => runGitForText(this.root, args))
        ?.split(separator)
        .filter(Boolean) ?? []
    );
  }

  /** Reads files as a commit had them. The result is undefined for a file that it does not have. */
  readAtCommit(commit: string, paths: string[]): (Buffer | undefined)[] {
    // git reads one name per line.
    const names = paths.map((path) => `${commit}:${this.toGitPath(path).replaceAll("\n", "?")}`);
    return ifGitInstalled(() => readBlobs(this.root, names)) ?? [];
  }

  listFilesAtCommit(commit: string, extension: string): string[] {
    return this.query(["ls-tree", "-r", "-z", "--name-only", commit], "\0")
      .filter((name) => name.endsWith(extension))
      .map((name) => join(this.root, name));
  }

  /** The files with this name, tracked or not, apart from those that git ignores. */
  findFilesNamed(name: string): string[] {
    return this.query(["ls-files", "-z", "--cached", "--others", "--exclude-standard"], "\0")
      .filter((path) => `/${path}`.endsWith(`/${name}`))
      .map((path) => join(this.root, path));
  }

  /** The commits in a range that changed any of these, newest first. */
  findCommitsChanging(paths: string[], range: string, maxCount = -1): string[] {
    const names = paths
      .map((path) => this.toGitPath(path))
      .filter((name) => !name.startsWith("../"));
    return names.length
      ? this.query(["rev-list", `--max-count=${maxCount}`, range, "--", ...names], "\n")
      : [];
  }

  /** Whether git is installed and the repository has a commit. */
  get isUsable(): boolean {
    return this.query(["rev-parse", "--verify", "--quiet", "HEAD"], "\n").length > 0;
  }

  get isShallow(): boolean {
    return this.query(["rev-parse", "--is-shallow-repository"], "\n")[0] === "true";
  }

  /** For each recent commit in these folders, newest first, maps the files that it changed to their status letters. */
  getRecentChanges(folders: string[], maxCount: number): Map<string, string>[] {
    const names = folders
      .map((path) => this.toGitPath(path))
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
    return this.query(args, "\x01").map(
      (commit) =>
        new Map(
          [...commit.matchAll(/([A-Z])\0([^\0]+)/g)].map(([, status = "", name = ""]) => [
            join(this.root, name),
            status,
          ]),
        ),
    );
  }

  /** Lists the tracked files below a folder that have uncommitted changes. */
  listUncommittedChanges(folder: string): string[] {
    const args = ["--no-optional-locks", "status", "--porcelain", "-z", "--no-renames", "-uno"];
    return this.query([...args, "--", this.toGitPath(folder)], "\0").map((entry) =>
      join(this.root, entry.slice(3)),
    );
  }
}

/**
 * Returns the files whose content is in the last commit. Staged content does not count, as the next `git add` loses it.
 * @param digest Decides which differences count. By default, encoding and formatting are ignored.
 */
export function findCommittedFiles<File extends { path: string; bytes: string | Uint8Array }>(
  files: File[],
  digest = digestIgnoringFormatting,
): Set<File> {
  const byRoot = new Map<string, { tree: WorkTree; members: File[] }>();
  for (const file of files) {
    const tree = WorkTree.containing(file.path);
    if (!tree) continue;
    const group = byRoot.get(tree.root) ?? { tree, members: [] };
    byRoot.set(tree.root, group);
    group.members.push(file);
  }
  return new Set(
    [...byRoot.values()].flatMap(({ tree, members }) => {
      const blobs = tree.readAtCommit(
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
