import { relative, sep } from "node:path";
import { pluralize } from "../../common/text.js";
import { findCommittedFiles, WorkTree } from "../../disk/git/work-tree.js";
import { isOutside, toDisplayPath } from "../../disk/paths.js";
import { readIfPresent, resolveLinksIfExists } from "../../disk/tracked-fs.js";
import { OutputHistory } from "../../disk/write/output-history.js";
import type { LostEdit } from "../../disk/write/write-plan.js";
import type { GeneratedFiles } from "../../generators/generator.js";
import type { Project } from "../../project/project.js";
import type { IsSameOutput, TargetPlan } from "./target-folder.js";

const MAX_LINES = 5;
const MAX_COMMITS = 200;

/**
 * Checks the files that a plan replaces or deletes. Earlier output is added to the plan's `upToDate`, and files
 * that someone edited to its `losses`.
 * @param earlierOutputs The output of earlier versions of the lexicons. It is computed only if a file has no
 * entry in the output history.
 */
export function findTargetEdits(
  project: Project,
  plan: TargetPlan,
  earlierOutputs: Iterable<GeneratedFiles>,
  isSame: IsSameOutput,
): void {
  const { folder, writes, deletions, upToDate, losses } = plan;
  if (writes.size + deletions.length === 0) return;
  const history = new OutputHistory(project.root);
  const unrecognized = [...writes.keys(), ...deletions].flatMap((path) => {
    const bytes = readIfPresent(path);
    return bytes === undefined || upToDate.has(path) || history.isRecognized(path, bytes)
      ? []
      : { path, bytes, generated: [writes.get(path) ?? ""] };
  });
  const committed = findCommittedFiles(unrecognized);
  const changedWithoutLexicons =
    committed.size > 0 ? findChangedWithoutLexicons(folder, project.folder) : undefined;
  // A file committed together with a lexicon change was generated on another machine, unless the lexicons still
  // produce what was last generated here.
  const possiblyEdited = new Set(
    unrecognized.filter(
      (file) =>
        !committed.has(file) ||
        changedWithoutLexicons?.has(resolveLinksIfExists(file.path)) ||
        history.isLatest(file.path, writes.get(file.path) ?? ""),
    ),
  );

  for (const files of possiblyEdited.size > 0 ? earlierOutputs : []) {
    for (const file of possiblyEdited) {
      const earlier = files.get(relative(folder, file.path).replaceAll(sep, "/")) ?? "";
      file.generated.push(earlier);
      if (isSame(file.path, file.bytes, earlier) && possiblyEdited.delete(file))
        upToDate.set(file.path, file.bytes);
    }
    if (possiblyEdited.size === 0) return;
  }
  for (const file of possiblyEdited) {
    // Without evidence of an edit, the file may be another release's output. It is then backed up with no message.
    const isCommitted = committed.has(file);
    if (isCommitted || history.isLatest(file.path, file.bytes) === false)
      losses.set(file.path, describeLostEdit(file, writes.has(file.path), isCommitted));
  }
}

/** The files of a folder that were last changed by a commit that changed no lexicon. */
function findChangedWithoutLexicons(folder: string, lexicons: string): Set<string> {
  const realLexicons = resolveLinksIfExists(lexicons);
  const isAlone = new Map<string, boolean>();
  const commits =
    WorkTree.containing(folder)?.getRecentChanges([folder, lexicons], MAX_COMMITS) ?? [];
  for (const changes of commits) {
    const hasLexicon = [...changes.keys()].some(
      (path) => path.endsWith(".json") && !isOutside(relative(realLexicons, path)),
    );
    for (const [path, status] of changes)
      if (!isAlone.has(path)) isAlone.set(path, status === "M" && !hasLexicon);
  }
  return new Set([...isAlone].flatMap(([path, alone]) => (alone ? path : [])));
}

function describeLostEdit(
  { path, bytes, generated }: { path: string; bytes: string; generated: string[] },
  isWritten: boolean,
  isCommitted: boolean,
): LostEdit {
  // A teammate who upgrades this tool also changes the output without changing a lexicon.
  const caveat = isCommitted ? " (or came from another version of tsp-lexicon)" : "";
  const toTrimmedLines = (text: string): string[] => text.split("\n").map((line) => line.trim());
  const generatedLines = new Set(generated.flatMap(toTrimmedLines));
  const truncate = (line: string): string => (line.length > 100 ? `${line.slice(0, 99)}…` : line);
  const dropped = toTrimmedLines(bytes).flatMap((line, index) =>
    generatedLines.has(line) ? [] : `  line ${index + 1}: ${truncate(line)}`,
  );
  const rest =
    dropped.length > MAX_LINES
      ? [`  and ${pluralize(dropped.length - MAX_LINES, "more line")}`]
      : [];
  return {
    describe: (backupPath) =>
      [
        `${toDisplayPath(path)} was edited after it was generated${caveat}, and is now ${isWritten ? "generated again" : "removed"}.${dropped.length ? " That drops:" : ""}`,
        ...dropped.slice(0, MAX_LINES),
        ...rest,
        `  A copy is in ${toDisplayPath(backupPath)}`,
        "  Change the lexicon instead, or put your additions in a file of your own.",
      ].join("\n"),
  };
}
