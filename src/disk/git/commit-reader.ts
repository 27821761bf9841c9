import { dirname, join, relative, resolve, sep } from "node:path";
import { UserError } from "../../common/errors.js";
import { isOutside, toDisplayPath } from "../paths.js";
import { isSkippedName } from "../tracked-fs.js";
import { findWorkTreeRoot, readBlobs, resolveCommit, runGit } from "./run-git.js";

const SYMLINK_MODE = "120000";
const MAX_LINKS = 40;

interface TreeEntry {
  /** The root of the repository or submodule that contains it. */
  root: string;
  mode: string;
  type: string;
  id: string;
  /** Where it would be checked out. */
  path: string;
}

/** A link or submodule that the commit refers to, but whose content is not available. */
export interface UnavailablePath {
  path: string;
  reason: string;
}

/** Reads a folder as a commit had it, through the links and submodules that it pinned. */
export class CommitReader {
  readonly unavailable: UnavailablePath[] = [];
  private readonly blobs: { entry: TreeEntry; path: string }[] = [];
  private readonly seen = new Set<string>();
  private readonly root: TreeEntry;

  constructor(root: string, commit: string) {
    this.root = { root, mode: "", type: "tree", id: commit, path: root };
  }

  /** Returns the content of the JSON files below the folder, by path. */
  read(folder: string): Map<string, Buffer | undefined> {
    this.add(this.find(folder, 0), folder);
    const contents = new Map<string, Buffer | undefined>();
    for (const root of new Set(this.blobs.map(({ entry }) => entry.root))) {
      const blobs = this.blobs.filter(({ entry }) => entry.root === root);
      const buffers = readBlobs(
        root,
        blobs.map(({ entry }) => entry.id),
      );
      blobs.forEach(({ path }, index) => contents.set(path, buffers[index]));
    }
    return contents;
  }

  /** @param path The entry's path as seen from the folder. It differs from `entry.path` behind a link. */
  private add(entry: TreeEntry | string | undefined, path: string): void {
    if (typeof entry === "string") this.unavailable.push({ path, reason: entry });
    if (typeof entry !== "object") return;
    const isRelevant = entry.type === "tree" || (entry.type === "blob" && /\.json$/i.test(path));
    if (!isRelevant || this.seen.has(entry.path)) return;
    this.seen.add(entry.path);
    if (entry.type === "blob") return void this.blobs.push({ entry, path });
    for (const child of listTree(entry, ["-r", "-t"])) {
      const relativePath = relative(entry.path, child.path);
      if (relativePath.split(sep).some(isSkippedName)) continue;
      if (child.type === "tree") this.seen.add(child.path);
      else this.add(this.enter(child, 0), join(path, relativePath));
    }
  }

  /** Returns the entry at a path, a message if it cannot be resolved, or undefined if it did not exist. */
  private find(path: string, linkDepth: number): TreeEntry | string | undefined {
    const relativePath = relative(this.root.path, path);
    if (isOutside(relativePath))
      return `it is a link to ${toDisplayPath(path)}, outside the repository`;
    let entry: TreeEntry | string | undefined = this.root;
    for (const name of relativePath.split(sep).filter(Boolean)) {
      if (typeof entry !== "object") return entry;
      const [child]: TreeEntry[] = entry.type === "tree" ? listTree(entry, [], name) : [];
      entry = child && this.enter(child, linkDepth);
    }
    return entry;
  }

  /** Resolves an entry that is a link or a submodule. */
  private enter(entry: TreeEntry, linkDepth: number): TreeEntry | string | undefined {
    if (entry.type === "commit") {
      const isPresent =
        findWorkTreeRoot(entry.path) === entry.path && resolveCommit(entry.path, entry.id);
      if (isPresent) return { ...entry, root: entry.path, type: "tree" };
      return `it is a submodule at ${entry.id.slice(0, 10)}, which was not found. Run git submodule update --init, and git fetch in it`;
    }
    if (entry.mode !== SYMLINK_MODE) return entry;
    if (linkDepth > MAX_LINKS) return "its links form a loop";
    const target = resolve(
      dirname(entry.path),
      readBlobs(entry.root, [entry.id])[0]?.toString() ?? "",
    );
    return (
      this.find(target, linkDepth + 1) ??
      `it is a link to ${toDisplayPath(target)}, which was not committed`
    );
  }
}

function listTree(tree: TreeEntry, flags: string[], name?: string): TreeEntry[] {
  const listing = runGit(tree.root, [
    "ls-tree",
    "-z",
    ...flags,
    tree.id,
    ...(name ? ["--", name] : []),
  ]);
  if (!listing)
    throw new UserError(
      `git cannot list ${toDisplayPath(tree.path)} in that commit. Fetch it in full.`,
    );
  return [...listing.toString().matchAll(/(\d+) (\w+) (\w+)\t([^\0]*)\0/g)].map(
    ([, mode = "", type = "", id = "", path = ""]): TreeEntry => ({
      root: tree.root,
      mode,
      type,
      id,
      path: join(tree.path, path),
    }),
  );
}
