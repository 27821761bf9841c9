import { formatTypeSpec, type Program } from "@typespec/compiler";
import { checkRules } from "../../checks/rules/index.js";
import type { JsonFile } from "../../disk/json-files.js";
import { encodeLikeExistingFile } from "../../disk/preserve-encoding.js";
import { readIfPresent } from "../../disk/tracked-fs.js";
import type { WritePlan } from "../../disk/write/write-plan.js";
import { getLoweringResult } from "../../emitter/lowering-result.js";
import { SourceChange } from "../../importer/patching/source-change.js";
import { planFileUpdate } from "../../lexicon/editing/plan-file-update.js";
import { preserveSpelling } from "../../lexicon/editing/preserve-spelling.js";
import { mergeChanges } from "../../lexicon/editing/three-way-merge.js";
import { findFirstDifference } from "../../lexicon/json-diff.js";
import { normalize } from "../../lexicon/normalize.js";
import {
  collectDocuments,
  getCandidate,
  getLexiconId,
  getLexiconText,
} from "../../lexicon/parsing/collect-documents.js";
import { findPrecisionError } from "../../lexicon/parsing/number-precision.js";
import { describeShapeIssue, parseLexiconValue } from "../../lexicon/parsing/parse-lexicon.js";
import { RefScope } from "../../lexicon/ref-scope.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { readBackupBase } from "../compile/manual-edits/describe-edits.js";
import { findManualEdits } from "../compile/manual-edits/find-edits.js";
import type { CompiledSources } from "../compile/program/compile-in-memory.js";
import { getUserSources } from "../compile/program/user-sources.js";

/** A plan for importing manual edits of built JSON into its sources. */
export interface EditImportPlan {
  plan: WritePlan;
  /** What the sources produce before and after the import. */
  imported: { before: LexiconDocument; after: LexiconDocument }[];
  /** Files that could be either edited or merely stale, and that the user did not name. */
  ambiguous: JsonFile[];
  /** Why each remaining edit could not be imported. */
  errors: { message: string; advice?: string }[];
}

/** @param explicitFiles Files that the user named. They override their sources even if they are merely stale. */
export async function planEditImport(
  sources: CompiledSources,
  files: JsonFile[],
  explicitFiles: Set<JsonFile>,
): Promise<EditImportPlan> {
  const { project, folder } = sources.inputs.inventory;
  const built = new Map(sources.documents.map((document) => [document.id, document]));
  const outdated = files.flatMap((file) => {
    const document = built.get(getLexiconId(file) ?? "");
    return document && planFileUpdate(file.parsed, document) ? { file, document } : [];
  });
  const inFolder = outdated.filter(({ file }) => folder.findByPath(file.absolutePath));
  const { edits } = await findManualEdits(inFolder, project, sources.program);

  const result: EditImportPlan = {
    plan: { root: project.root, writes: [], upToDate: [] },
    imported: [],
    ambiguous: [],
    errors: [],
  };
  const sourceTexts = new Map<string, string>();
  const jsonTexts = new Map<JsonFile, string>();
  let { program } = sources;
  for (const { file, document } of outdated) {
    const edit = edits.get(file);
    const backupBase = readBackupBase(file.absolutePath);
    if (backupBase === undefined && !edit?.isCertain && !explicitFiles.has(file)) {
      if (edit || !folder.findByPath(file.absolutePath)) result.ambiguous.push(file);
      continue;
    }
    const base = backupBase ?? edit?.base;
    const current =
      getLoweringResult(program)?.documents.find(({ id }) => id === document.id) ?? document;
    const desired = getDesiredDocument(file, current, base);
    if (typeof desired === "string") {
      result.errors.push({ message: desired });
      continue;
    }
    const changed = await changeSources(sources, program, sourceTexts, current, desired);
    if (typeof changed === "string") {
      const message = `${file.path}: The source of ${document.id} could not be changed to give this and leave the rest as it is. That happens where the part is shared, or comes from a spread or a template. Change it by hand, as below.`;
      result.errors.push({ message, advice: changed });
      continue;
    }
    program = changed;
    result.imported.push({ before: current, after: desired });

    // The file in the output folder is updated too, unless it has a separate edit that is not being imported.
    const outputFile = folder.findByNsid(document.id);
    const canUpdate =
      outputFile &&
      (outputFile === folder.findByPath(file.absolutePath) ||
        jsonTexts.has(outputFile) ||
        !planFileUpdate(outputFile.parsed, document));
    if (canUpdate)
      jsonTexts.set(
        outputFile,
        planFileUpdate(outputFile.parsed, desired)?.content ?? getLexiconText(outputFile),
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
    upToDate.push({ path, content: getLexiconText(file) });
    if (content !== getLexiconText(file))
      writes.push({ path, content: encodeLikeExistingFile(path, content) });
  }
  return { root, writes, upToDate };
}

/** Returns what the source must produce, or an error message. With a `base`, the source keeps its own later changes. */
function getDesiredDocument(
  file: JsonFile,
  current: LexiconDocument,
  base: unknown,
): LexiconDocument | string {
  const edited = getCandidate(file);
  const merged =
    base === undefined ? edited : mergeChanges(base, preserveSpelling(current, edited), edited);
  const { documents, errors } = collectDocuments(
    [{ path: file.path, parsed: parseLexiconValue(merged) }],
    "no-defs",
    "short-nsid",
  );
  const inexactError = findPrecisionError(file);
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
    checkRules(document, RefScope.fromDocuments([document])).map(describeShapeIssue);
  const known = new Set(
    [current, ...collectDocuments([file], "no-defs", "short-nsid").documents].flatMap(listFindings),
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
  sources: CompiledSources,
  program: Program,
  sourceTexts: Map<string, string>,
  current: LexiconDocument,
  desired: LexiconDocument,
): Promise<Program | string> {
  const lowered = getLoweringResult(program);
  if (!lowered || !isDifferent(current, desired)) return program;
  const userSources = getUserSources(program);
  // Text that was not read exactly, as from a legacy code page, cannot be written back.
  const isEditable = (path: string): boolean =>
    path !== sources.inputs.externalsPath && userSources.get(path)?.includes("\uFFFD") === false;
  const change = new SourceChange(program, lowered, current, desired, isEditable);
  const expected = lowered.documents.map((document) => (document === current ? desired : document));
  for (const attempt of change.proposeEdits()) {
    for (const [path, text] of attempt)
      attempt.set(path, await preserveFormatting(userSources.get(path) ?? "", text));
    const next = await sources.compileWith(new Map([...sourceTexts, ...attempt]));
    const documents = next.hasError() ? [] : (getLoweringResult(next)?.documents ?? []);
    const isExpected =
      documents.length === expected.length &&
      !documents.some((each, index) => isDifferent(each, expected[index]));
    if (!isExpected) continue;
    for (const [path, text] of attempt) sourceTexts.set(path, text);
    return next;
  }
  return change.getManualInstructions();
}

function isDifferent(a: LexiconDocument, b: LexiconDocument | undefined): boolean {
  return (
    !b ||
    (findFirstDifference(a, b) !== undefined &&
      findFirstDifference(normalize(a), normalize(b)) !== undefined)
  );
}

/** Formats the new text only if the original was already formatted with `tsp format`. */
async function preserveFormatting(original: string, text: string): Promise<string> {
  const format = (source: string): Promise<string | undefined> =>
    formatTypeSpec(source).catch(() => undefined);
  return ((await format(original)) === original && (await format(text))) || text;
}
