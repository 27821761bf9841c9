import { formatTypeSpec, type Program } from "@typespec/compiler";
import { checkRules } from "../../checks/rules/index.js";
import { encodedLike } from "../../disk/encoding.js";
import { readIfPresent } from "../../disk/files.js";
import type { JsonFile } from "../../disk/read.js";
import type { WritePlan } from "../../disk/write/plan.js";
import { getLowered } from "../../emitter/lowered.js";
import { SourceChange } from "../../importer/patching/index.js";
import { firstDifference } from "../../lexicon/difference.js";
import { mergeChanges } from "../../lexicon/editing/merge.js";
import { respell } from "../../lexicon/editing/respell.js";
import { updateFor } from "../../lexicon/editing/update.js";
import { normalize } from "../../lexicon/normalize.js";
import { candidateOf, collect, idOf, textOf } from "../../lexicon/reading/collect.js";
import { whyInexact } from "../../lexicon/reading/exact-numbers.js";
import { describeShapeIssue, fromValue } from "../../lexicon/reading/read.js";
import { Surroundings } from "../../lexicon/surroundings.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import type { CurrentSources } from "../compile/current.js";
import { readBaseOfCopy } from "../compile/manual-edits/describe-edits.js";
import { findEdits } from "../compile/manual-edits/find-edits.js";
import { ownSourcesOf } from "../compile/own-sources.js";

/** A plan for importing manual edits of built JSON into its sources. */
export interface TakenBack {
  plan: WritePlan;
  /** What the sources produce before and after the import. */
  taken: { before: LexiconDocument; after: LexiconDocument }[];
  /** Files that could be either edited or merely stale, and that the user did not name. */
  doubtful: JsonFile[];
  /** Why each remaining edit could not be imported. */
  refusals: { problem: string; advice?: string }[];
}

/** @param explicitFiles Files that the user named. They override their sources even if they are merely stale. */
export async function planTakingBack(
  sources: CurrentSources,
  files: JsonFile[],
  explicitFiles: Set<JsonFile>,
): Promise<TakenBack> {
  const { project, folder } = sources.groundwork.inventory;
  const built = new Map(sources.documents.map((document) => [document.id, document]));
  const outdated = files.flatMap((file) => {
    const document = built.get(idOf(file) ?? "");
    return document && updateFor(file.parsed, document) ? { file, document } : [];
  });
  const inFolder = outdated.filter(({ file }) => folder.fileAt(file.absolutePath));
  const { edits } = await findEdits(inFolder, project, sources.program);

  const result: TakenBack = {
    plan: { root: project.root, writes: [], upToDate: [] },
    taken: [],
    doubtful: [],
    refusals: [],
  };
  const sourceTexts = new Map<string, string>();
  const jsonTexts = new Map<JsonFile, string>();
  let { program } = sources;
  for (const { file, document } of outdated) {
    const edit = edits.get(file);
    const backupBase = readBaseOfCopy(file.absolutePath);
    if (backupBase === undefined && !edit?.isCertain && !explicitFiles.has(file)) {
      if (edit || !folder.fileAt(file.absolutePath)) result.doubtful.push(file);
      continue;
    }
    const base = backupBase ?? edit?.base;
    const current = getLowered(program)?.documents.find(({ id }) => id === document.id) ?? document;
    const desired = getDesiredDocument(file, current, base);
    if (typeof desired === "string") {
      result.refusals.push({ problem: desired });
      continue;
    }
    const changed = await changeSources(sources, program, sourceTexts, current, desired);
    if (typeof changed === "string") {
      const message = `${file.path}: The source of ${document.id} could not be changed to give this and leave the rest as it is. That happens where the part is shared, or comes from a spread or a template. Change it by hand, as below.`;
      result.refusals.push({ problem: message, advice: changed });
      continue;
    }
    program = changed;
    result.taken.push({ before: current, after: desired });

    // The file in the output folder is updated too, unless it has a separate edit that is not being imported.
    const outputFile = folder.homeOf(document.id);
    const canUpdate =
      outputFile &&
      (outputFile === folder.fileAt(file.absolutePath) ||
        jsonTexts.has(outputFile) ||
        !updateFor(outputFile.parsed, document));
    if (canUpdate)
      jsonTexts.set(
        outputFile,
        updateFor(outputFile.parsed, desired)?.content ?? textOf(outputFile),
      );
  }

  result.plan = toWritePlan(project.root, sourceTexts, jsonTexts);
  return result;
}

function toWritePlan(
  root: string,
  sourceTexts: Map<string, string>,
  jsonTexts: Map<JsonFile, string>,
): WritePlan {
  const writes: WritePlan["writes"] = [];
  const upToDate: WritePlan["upToDate"] = [];
  for (const [path, text] of sourceTexts) {
    const bom = readIfPresent(path)?.startsWith("\uFEFF") ? "\uFEFF" : "";
    writes.push({ path, content: bom + text, isUserFile: true });
  }
  for (const [file, content] of jsonTexts) {
    const { absolutePath: path } = file;
    // Everything in the file is now in the source, or came from an earlier build.
    upToDate.push({ path, content: textOf(file) });
    if (content !== textOf(file)) writes.push({ path, content: encodedLike(path, content) });
  }
  return { root, writes, upToDate };
}

/** Returns what the source must produce, or an error message. With a `base`, the source keeps its own later changes. */
function getDesiredDocument(
  file: JsonFile,
  current: LexiconDocument,
  base: unknown,
): LexiconDocument | string {
  const edited = candidateOf(file);
  const merged = base === undefined ? edited : mergeChanges(base, respell(current, edited), edited);
  const { documents, problems: errors } = collect(
    [{ path: file.path, parsed: fromValue(merged) }],
    "no-defs",
    "short-nsid",
  );
  const inexactError = whyInexact(file);
  if (inexactError !== undefined) return inexactError;
  const [desired] = documents;
  if (!desired) return errors.join("\n");
  return findConflict(desired, file, current) ?? desired;
}

/** Two valid changes may be invalid together, as when one requires a field that the other renames. */
function findConflict(
  merged: LexiconDocument,
  file: JsonFile,
  current: LexiconDocument,
): string | undefined {
  const listFindings = (document: LexiconDocument): string[] =>
    checkRules(document, Surroundings.of([document])).map(describeShapeIssue);
  const known = new Set(
    [current, ...collect([file], "no-defs", "short-nsid").documents].flatMap(listFindings),
  );
  const newFinding = listFindings(merged).find((finding) => !known.has(finding));
  return (
    newFinding &&
    `${file.path}: This edit conflicts with a later change of the source, so make it there by hand. Together they give: ${newFinding}`
  );
}

/**
 * Returns a program that produces `desired` and leaves all other lexicons unchanged. If no patch achieves that, it
 * returns the TypeSpec to add by hand.
 * @param sourceTexts The sources changed so far. This change is added to them.
 */
async function changeSources(
  sources: CurrentSources,
  program: Program,
  sourceTexts: Map<string, string>,
  current: LexiconDocument,
  desired: LexiconDocument,
): Promise<Program | string> {
  const lowered = getLowered(program);
  if (!lowered || !isDifferent(current, desired)) return program;
  const userSources = ownSourcesOf(program);
  // Text that was not read exactly, as from a legacy code page, cannot be written back.
  const isEditable = (path: string): boolean =>
    path !== sources.groundwork.generated && userSources.get(path)?.includes("\uFFFD") === false;
  const change = new SourceChange(program, lowered, current, desired, isEditable);
  const expected = lowered.documents.map((document) => (document === current ? desired : document));
  for (const attempt of change.attempts()) {
    for (const [path, text] of attempt)
      attempt.set(path, await preserveFormatting(userSources.get(path) ?? "", text));
    const next = await sources.compileWith(new Map([...sourceTexts, ...attempt]));
    const documents = next.hasError() ? [] : (getLowered(next)?.documents ?? []);
    const isExpected =
      documents.length === expected.length &&
      !documents.some((each, index) => isDifferent(each, expected[index]));
    if (!isExpected) continue;
    for (const [path, text] of attempt) sourceTexts.set(path, text);
    return next;
  }
  return change.advice();
}

function isDifferent(a: LexiconDocument, b: LexiconDocument | undefined): boolean {
  return (
    !b ||
    (firstDifference(a, b) !== undefined &&
      firstDifference(normalize(a), normalize(b)) !== undefined)
  );
}

/** Formats the new text only if the original was already formatted with `tsp format`. */
async function preserveFormatting(original: string, text: string): Promise<string> {
  const format = (source: string): Promise<string | undefined> =>
    formatTypeSpec(source).catch(() => undefined);
  return ((await format(original)) === original && (await format(text))) || text;
}
