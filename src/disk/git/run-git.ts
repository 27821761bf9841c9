import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { UsageError } from "../../common/errors.js";
import { tryStat } from "../tracked-fs.js";

/** Git sets these for hooks, and they would override the folder that we run it in. */
const HOOK_VARIABLES =
  /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|IMPLICIT_WORK_TREE|(GLOB|NOGLOB|ICASE)_PATHSPECS)$/;

/** Runs git and returns its output, or undefined if it fails. */
export function runGit(folder: string, args: string[], input?: string): Buffer | undefined {
  if (!tryStat(folder)?.isDirectory()) return undefined;
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !HOOK_VARIABLES.test(name)),
  );
  const { status, stdout, error } = spawnSync("git", ["--literal-pathspecs", ...args], {
    cwd: folder,
    env,
    input,
    maxBuffer: 2 ** 30,
  });
  if ((error as NodeJS.ErrnoException | undefined)?.code === "ENOENT") {
    throw new UsageError(
      "git is not installed, or not on the path, so no ref can be read. Install it, or compare with a folder.",
    );
  }
  return status === 0 ? stdout : undefined;
}

export function runGitForText(folder: string, args: string[]): string | undefined {
  return runGit(folder, args)?.toString().replace(/\n$/, "");
}

/** Returns the root of the work tree that contains a folder. */
export function findWorkTreeRoot(folder: string): string | undefined {
  const root = runGitForText(folder, ["rev-parse", "--show-toplevel"]);
  return root ? resolve(root) : undefined;
}

export function resolveCommit(root: string, ref: string): string | undefined {
  return runGitForText(root, [
    "rev-parse",
    "--verify",
    "--quiet",
    "--end-of-options",
    `${ref}^{commit}`,
  ]);
}

/** Reads blobs with one git call. The result is undefined for a blob that the repository lacks. */
export function readBlobs(root: string, ids: string[]): (Buffer | undefined)[] {
  const batch = runGit(root, ["cat-file", "--batch"], ids.map((id) => `${id}\n`).join(""));
  // Each result is a line that ends in its size, followed by that many bytes and a newline.
  let offset = 0;
  return ids.map(() => {
    if (!batch) return undefined;
    const start = batch.indexOf("\n", offset) + 1;
    const header = batch.toString("utf8", offset, start - 1);
    const size = Number(header.split(" ").at(-1));
    offset = Number.isNaN(size) ? start : start + size + 1;
    return Number.isNaN(size) ? undefined : batch.subarray(start, start + size);
  });
}
