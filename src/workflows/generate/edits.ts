import { relative, sep } from "node:path";
import { count } from "../../common/text.js";
import { readIfPresent, resolveExisting } from "../../disk/files.js";
import { heldByGit, WorkTree } from "../../disk/git/committed.js";
import { isOutside, shownPath } from "../../disk/read.js";
import type { Loss } from "../../disk/write/plan.js";
import { Receipts } from "../../disk/write/receipts.js";
import type { Files } from "../../generators/generator.js";
import type { Project } from "../../project/project.js";
import type { IsSameOutput, Refresh } from "./folder.js";

const MOST_LINES = 5;
const MOST_COMMITS = 200;

/**
 * Sorts the files that a refresh replaces into earlier output and edited ones.
 * @param earlierOutputs What earlier versions of the lexicons give. It is asked only about files that have no receipt.
 */
export function reviewRefresh(
  project: Project,
  refresh: Refresh,
  earlierOutputs: Iterable<Files>,
  isSame: IsSameOutput,
): void {
  const { folder, writes, deletions, upToDate, losses } = refresh;
  if (writes.size + deletions.length === 0) return;
  const receipts = new Receipts(project.root);
  const unknown = [...writes.keys(), ...deletions].flatMap((path) => {
    const bytes = readIfPresent(path);
    return bytes === undefined || upToDate.has(path) || receipts.isRecognized(path, bytes)
      ? []
      : { path, bytes, generated: [writes.get(path) ?? ""] };
  });
  const committed = heldByGit(unknown);
  const changedAlone =
    committed.size > 0 ? changedWithoutLexicons(folder, project.folder) : undefined;
  // What came with a change of the lexicons was generated elsewhere, unless their output is still as it was here.
  const suspects = new Set(
    unknown.filter(
      (file) =>
        !committed.has(file) ||
        changedAlone?.has(resolveExisting(file.path)) ||
        receipts.isLast(file.path, writes.get(file.path) ?? ""),
    ),
  );

  for (const files of suspects.size > 0 ? earlierOutputs : []) {
    for (const file of suspects) {
      const earlier = files.get(relative(folder, file.path).replaceAll(sep, "/")) ?? "";
      file.generated.push(earlier);
      if (isSame(file.path, file.bytes, earlier) && suspects.delete(file))
        upToDate.set(file.path, file.bytes);
    }
    if (suspects.size === 0) return;
  }
  for (const file of suspects) {
    // With nothing to go by it may be another release's output, and the gate keeps a copy with no more said.
    const isCommitted = committed.has(file);
    if (isCommitted || receipts.isLast(file.path, file.bytes) === false)
      losses.set(file.path, lossOf(file, writes.has(file.path), isCommitted));
  }
}

/** The files of a folder that were last changed by a commit that changed no lexicon. */
function changedWithoutLexicons(folder: string, lexicons: string): Set<string> {
  const home = resolveExisting(lexicons);
  const isAlone = new Map<string, boolean>();
  for (const changes of WorkTree.around(folder)?.recentChanges([folder, lexicons], MOST_COMMITS) ??
    []) {
    const hasLexicon = [...changes.keys()].some(
      (path) => path.endsWith(".json") && !isOutside(relative(home, path)),
    );
    for (const [path, how] of changes)
      if (!isAlone.has(path)) isAlone.set(path, how === "M" && !hasLexicon);
  }
  return new Set([...isAlone].flatMap(([path, alone]) => (alone ? path : [])));
}

function lossOf(
  { path, bytes, generated }: { path: string; bytes: string; generated: string[] },
  isWritten: boolean,
  isCommitted: boolean,
): Loss {
  // A teammate's upgrade also changes the output and no lexicon.
  const otherwise = isCommitted ? " (or came from another version of tsp-lexicon)" : "";
  const linesOf = (text: string): string[] => text.split("\n").map((line) => line.trim());
  const known = new Set(generated.flatMap(linesOf));
  const dropped = linesOf(bytes).flatMap((line, index) =>
    known.has(line)
      ? []
      : `  line ${index + 1}: ${line.length > 100 ? `${line.slice(0, 99)}…` : line}`,
  );
  const rest =
    dropped.length > MOST_LINES ? [`  and ${count(dropped.length - MOST_LINES, "more line")}`] : [];
  return {
    describe: (copy) =>
      [
        `${shownPath(path)} was edited after it was generated${otherwise}, and is now ${isWritten ? "generated again" : "removed"}.${dropped.length ? " That drops:" : ""}`,
        ...dropped.slice(0, MOST_LINES),
        ...rest,
        `  A copy is in ${shownPath(copy)}`,
        "  Change the lexicon instead, or put your additions in a file of your own.",
      ].join("\n"),
  };
}
