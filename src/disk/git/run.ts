import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { UsageError } from "../../common/errors.js";
import { statOf } from "../files.js";

/** A hook gets these for its own repository, and they would override the folder that we ask about. */
const LOCATING =
  /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|IMPLICIT_WORK_TREE|(GLOB|NOGLOB|ICASE)_PATHSPECS)$/;

/** What git prints. Undefined if it fails. */
export function git(folder: string, args: string[], input?: string): Buffer | undefined {
  if (!statOf(folder)?.isDirectory()) return undefined;
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !LOCATING.test(name)),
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

export function gitLine(folder: string, args: string[]): string | undefined {
  return git(folder, args)?.toString().replace(/\n$/, "");
}

/** The top of the work tree that a folder is in. */
export function topOf(folder: string): string | undefined {
  const top = gitLine(folder, ["rev-parse", "--show-toplevel"]);
  return top ? resolve(top) : undefined;
}

export function commitOf(top: string, ref: string): string | undefined {
  return gitLine(top, ["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`]);
}

/** The contents of blobs, in one call. Undefined for one that the repository lacks. */
export function readBlobs(top: string, ids: string[]): (Buffer | undefined)[] {
  const batch = git(top, ["cat-file", "--batch"], ids.map((id) => `${id}\n`).join(""));
  // Each answer is a line that ends in its size, then that many bytes and a newline.
  let offset = 0;
  return ids.map(() => {
    if (!batch) return undefined;
    const start = batch.indexOf("\n", offset) + 1;
    const size = Number(
      batch
        .toString("utf8", offset, start - 1)
        .split(" ")
        .at(-1),
    );
    offset = Number.isNaN(size) ? start : start + size + 1;
    return Number.isNaN(size) ? undefined : batch.subarray(start, start + size);
  });
}
