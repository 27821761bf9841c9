import { join, relative, sep } from "node:path";
import { Failure, UsageError } from "../../common/failure.js";
import type { TargetName } from "../../common/target-options.js";
import { count, listSome } from "../../common/text.js";
import { listRealFiles, readIfPresent, resolveExisting, statOf } from "../../disk/files.js";
import { passGate } from "../../disk/gate/index.js";
import type { Loss } from "../../disk/gate/plan.js";
import { Receipts } from "../../disk/gate/receipts.js";
import { heldByGit } from "../../disk/git/committed.js";
import { isOutside, shownPath } from "../../disk/read.js";
import { markOf, type Files } from "../../generators/generator.js";
import { TARGETS } from "../../generators/targets.js";

/** What would bring one target's folder up to date. */
export interface Refresh {
  target: TargetName;
  folder: string;
  files: number;
  writes: Map<string, string>;
  deletions: string[];
  upToDate: Map<string, string>;
}

/** Only a file that carries the mark of this target and of its own path is ever replaced or deleted. */
export function planRefresh(target: TargetName, folder: string, files: Files): Refresh {
  if (statOf(folder)?.isFile())
    throw new UsageError(`${shownPath(folder)} is a file, and ${target} needs a folder.`);
  const isOurs = (name: string, text: string): boolean =>
    text.toLowerCase().includes(markOf(target, name).toLowerCase());

  const writes = new Map<string, string>();
  const upToDate = new Map<string, string>();
  const foreign: string[] = [];
  for (const [name, content] of files) {
    const path = join(folder, name);
    // Git may have checked it out with other line ends.
    const present = readIfPresent(path)?.replaceAll("\r\n", "\n");
    if (present === content) {
      upToDate.set(path, content);
      continue;
    }
    if (statOf(path) && !isOurs(name, present ?? "")) foreign.push(shownPath(path));
    writes.set(path, content);
  }
  if (foreign.length > 0) {
    throw new Failure(
      `${target} would overwrite ${listSome(foreign)}, which it did not generate. Move that, or choose another folder. Nothing was generated.`,
    );
  }

  const home = resolveExisting(folder);
  const deletions = listRealFiles(folder, "")
    .filter(({ path, real }) => {
      const name = relative(folder, path).replaceAll(sep, "/");
      const isCandidate =
        !files.has(name) && TARGETS[target].extensions.some((each) => name.endsWith(each));
      return (
        isCandidate && !isOutside(relative(home, real)) && isOurs(name, readIfPresent(path) ?? "")
      );
    })
    .map(({ path }) => path);
  return { target, folder, files: files.size, writes, deletions, upToDate };
}

/**
 * The files that someone has changed since they were generated. One that git holds may have been
 * generated elsewhere, so it counts only if the output is still what it last was here.
 */
export function editedIn(root: string, { writes, deletions }: Refresh): string[] {
  const receipts = new Receipts(root);
  const changed = [...writes.keys(), ...deletions].flatMap((path) => {
    const bytes = readIfPresent(path);
    return bytes !== undefined && receipts.isLast(path, bytes) === false ? { path, bytes } : [];
  });
  const committed = heldByGit(changed);
  return changed
    .filter(
      (file) => !committed.has(file) || receipts.isLast(file.path, writes.get(file.path) ?? ""),
    )
    .map(({ path }) => path);
}

const MOST_LINES = 5;

function lossOf(path: string, content = ""): Loss {
  const linesOf = (text: string): string[] => text.split("\n").map((line) => line.trim());
  const kept = new Set(linesOf(content));
  const dropped = linesOf(readIfPresent(path) ?? "").flatMap((line, index) =>
    !content || kept.has(line)
      ? []
      : `  line ${index + 1}: ${line.length > 100 ? `${line.slice(0, 99)}…` : line}`,
  );
  const rest =
    dropped.length > MOST_LINES ? [`  and ${count(dropped.length - MOST_LINES, "more line")}`] : [];
  return {
    describe: (copy) =>
      [
        `${shownPath(path)} was edited after it was generated, and is now ${content ? "generated again" : "removed"}.${dropped.length ? " That drops:" : ""}`,
        ...dropped.slice(0, MOST_LINES),
        ...rest,
        `  A copy is in ${shownPath(copy)}`,
        "  Change the lexicon instead, or put your additions in a file of your own.",
      ].join("\n"),
  };
}

/** All the targets pass together, so one that cannot be written leaves the others as they were. */
export function applyRefreshes(
  root: string,
  refreshes: Refresh[],
  tell: (message: string) => void,
): void {
  const edited = new Set(refreshes.flatMap((refresh) => editedIn(root, refresh)));
  const lossAt = (path: string, content?: string): Loss | undefined =>
    edited.has(path) ? lossOf(path, content) : undefined;
  passGate(
    {
      root,
      writes: refreshes.flatMap(({ writes }) =>
        [...writes].map(([path, content]) => ({ path, content, loss: lossAt(path, content) })),
      ),
      deletions: refreshes.flatMap(({ deletions, folder }) =>
        deletions.map((path) => ({ path, within: folder, loss: lossAt(path) })),
      ),
      upToDate: refreshes.flatMap(({ upToDate }) =>
        [...upToDate].map(([path, content]) => ({ path, content })),
      ),
    },
    tell,
  );
}
