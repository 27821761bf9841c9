import { spawnSync } from "node:child_process";
import type { ParsedFile } from "../lexicon/collect.js";
import { parseBytes, type Parsed } from "../lexicon/read.js";
import { isSkippedName } from "./read.js";

function git(folder: string, args: string[], input?: string): Buffer | undefined {
  const { status, stdout } = spawnSync("git", args, { cwd: folder, input, maxBuffer: 2 ** 30 });
  return status === 0 ? stdout : undefined;
}

/** The JSON files that a folder held at a git ref. Undefined if git cannot give them. */
export function readJsonAtRef(folder: string, ref: string): ParsedFile[] | undefined {
  const verify = ["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`];
  const commit = git(folder, verify)?.toString().trim();
  const listing = commit && git(folder, ["ls-tree", "-r", "-z", "--name-only", commit])?.toString();
  if (!commit || listing === undefined) return undefined;
  const paths = listing
    .split("\0")
    .filter((path) => /^[^\n]*\.json$/i.test(path) && !path.split("/").some(isSkippedName));

  const requests = paths.map((path) => `${commit}:./${path}\n`).join("");
  const batch = git(folder, ["cat-file", "--batch", "--follow-symlinks"], requests);
  if (!batch) return undefined;

  // Each answer is a line that ends in its size, then that many bytes and a newline.
  let offset = 0;
  return paths.map((path) => {
    const start = batch.indexOf("\n", offset) + 1;
    const header = batch.toString("utf8", offset, start - 1).split(" ");
    const size = Number(header.at(-1));
    offset = Number.isNaN(size) ? start : start + size + 1;
    const parsed: Parsed =
      header[1] === "blob"
        ? parseBytes(batch.subarray(start, start + size))
        : { kind: "broken", problem: "Git does not have this file's contents." };
    return { path: `${ref}:${path}`, parsed };
  });
}
