import { dirname, join, relative, resolve, sep } from "node:path";
import { UserError } from "../../common/errors.js";
import { isSkippedName } from "../files.js";
import { isOutside, shownPath } from "../read.js";
import { commitOf, git, readBlobs, topOf } from "./run.js";

const LINK = "120000";
const MAX_LINKS = 40;

interface Entry {
  /** The work tree of the repository that has it. */
  top: string;
  mode: string;
  type: string;
  id: string;
  /** Where it would be checked out. */
  path: string;
}

/** A part of the folder that the commit leads to, but does not hold. */
export interface Unpinned {
  path: string;
  reason: string;
}

/** Reads a folder as a commit had it, through the links and submodules that it pinned. */
export class CommitReader {
  readonly unpinned: Unpinned[] = [];
  private readonly blobs: { entry: Entry; path: string }[] = [];
  private readonly seen = new Set<string>();
  private readonly root: Entry;

  constructor(top: string, commit: string) {
    this.root = { top, mode: "", type: "tree", id: commit, path: top };
  }

  /** The JSON files, by the paths that they had below the folder. */
  read(folder: string): Map<string, Buffer | undefined> {
    this.add(this.find(folder, 0), folder);
    const contents = new Map<string, Buffer | undefined>();
    for (const top of new Set(this.blobs.map(({ entry }) => entry.top))) {
      const blobs = this.blobs.filter(({ entry }) => entry.top === top);
      const read = readBlobs(
        top,
        blobs.map(({ entry }) => entry.id),
      );
      blobs.forEach(({ path }, index) => contents.set(path, read[index]));
    }
    return contents;
  }

  /** @param path Where the entry is seen from the folder, which a link makes another than its own. */
  private add(entry: Entry | string | undefined, path: string): void {
    if (typeof entry === "string") this.unpinned.push({ path, reason: entry });
    if (typeof entry !== "object") return;
    const isWanted = entry.type === "tree" || (entry.type === "blob" && /\.json$/i.test(path));
    if (!isWanted || this.seen.has(entry.path)) return;
    this.seen.add(entry.path);
    if (entry.type === "blob") return void this.blobs.push({ entry, path });
    for (const child of list(entry, ["-r", "-t"])) {
      const inside = relative(entry.path, child.path);
      if (inside.split(sep).some(isSkippedName)) continue;
      if (child.type === "tree") this.seen.add(child.path);
      else this.add(this.enter(child, 0), join(path, inside));
    }
  }

  /** The entry at a path; or why the commit does not say; or undefined, if there was none. */
  private find(path: string, links: number): Entry | string | undefined {
    const inside = relative(this.root.path, path);
    if (isOutside(inside)) return `it is a link to ${shownPath(path)}, outside the repository`;
    let entry: Entry | string | undefined = this.root;
    for (const name of inside.split(sep).filter(Boolean)) {
      if (typeof entry !== "object") return entry;
      const [child]: Entry[] = entry.type === "tree" ? list(entry, [], name) : [];
      entry = child && this.enter(child, links);
    }
    return entry;
  }

  private enter(entry: Entry, links: number): Entry | string | undefined {
    if (entry.type === "commit") {
      const isPresent = topOf(entry.path) === entry.path && commitOf(entry.path, entry.id);
      if (isPresent) return { ...entry, top: entry.path, type: "tree" };
      return `it is a submodule at ${entry.id.slice(0, 10)}, which was not found. Run git submodule update --init, and git fetch in it`;
    }
    if (entry.mode !== LINK) return entry;
    if (links > MAX_LINKS) return "its links form a loop";
    const target = resolve(
      dirname(entry.path),
      readBlobs(entry.top, [entry.id])[0]?.toString() ?? "",
    );
    return (
      this.find(target, links + 1) ??
      `it is a link to ${shownPath(target)}, which was not committed`
    );
  }
}

function list(tree: Entry, flags: string[], name?: string): Entry[] {
  const listing = git(tree.top, [
    "ls-tree",
    "-z",
    ...flags,
    tree.id,
    ...(name ? ["--", name] : []),
  ]);
  if (!listing)
    throw new UserError(
      `git cannot list ${shownPath(tree.path)} in that commit. Fetch it in full.`,
    );
  return [...listing.toString().matchAll(/(\d+) (\w+) (\w+)\t([^\0]*)\0/g)].map(
    ([, mode = "", type = "", id = "", path = ""]) => ({
      top: tree.top,
      mode,
      type,
      id,
      path: join(tree.path, path),
    }),
  );
}
