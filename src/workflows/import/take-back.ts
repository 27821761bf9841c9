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

/** Edits of built JSON, taken into its sources. Planning writes none of it. */
export interface TakenBack {
  plan: WritePlan;
  /** What the sources gave, and what they then give. */
  taken: { before: LexiconDocument; after: LexiconDocument }[];
  /** The files that may be edited or only behind, and that were not asked for by name. */
  doubtful: JsonFile[];
  /** For each of the others, why not. */
  refusals: { problem: string; advice?: string }[];
}

/** @param named Those that were asked for by name, which win over their sources even where they are only behind them. */
export async function planTakingBack(
  sources: CurrentSources,
  files: JsonFile[],
  named: Set<JsonFile>,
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
  const texts = new Map<string, string>();
  const json = new Map<JsonFile, string>();
  let { program } = sources;
  for (const { file, document } of outdated) {
    const edit = edits.get(file);
    const ofCopy = readBaseOfCopy(file.absolutePath);
    if (ofCopy === undefined && !edit?.isCertain && !named.has(file)) {
      if (edit || !folder.fileAt(file.absolutePath)) result.doubtful.push(file);
      continue;
    }
    const base = ofCopy ?? edit?.base;
    const current = getLowered(program)?.documents.find(({ id }) => id === document.id) ?? document;
    const wanted = wantedFrom(file, current, base);
    if (typeof wanted === "string") {
      result.refusals.push({ problem: wanted });
      continue;
    }
    const changed = await changeSources(sources, program, texts, current, wanted);
    if (typeof changed === "string") {
      const problem = `${file.path}: The source of ${document.id} could not be changed to give this and leave the rest as it is. That happens where the part is shared, or comes from a spread or a template. Change it by hand, as below.`;
      result.refusals.push({ problem, advice: changed });
      continue;
    }
    program = changed;
    result.taken.push({ before: current, after: wanted });

    // The folder's file follows, unless it has an edit of its own that was not asked for.
    const home = folder.homeOf(document.id);
    const isFree =
      home &&
      (home === folder.fileAt(file.absolutePath) ||
        json.has(home) ||
        !updateFor(home.parsed, document));
    if (isFree) json.set(home, updateFor(home.parsed, wanted)?.content ?? textOf(home));
  }

  for (const [path, text] of texts) {
    const mark = readIfPresent(path)?.startsWith("\uFEFF") ? "\uFEFF" : "";
    result.plan.writes.push({ path, content: mark + text, isUserFile: true });
  }
  for (const [home, content] of json) {
    const { absolutePath: path } = home;
    // All that it holds is now in the source, or is an earlier build.
    result.plan.upToDate?.push({ path, content: textOf(home) });
    if (content !== textOf(home))
      result.plan.writes.push({ path, content: encodedLike(path, content) });
  }
  return result;
}

/** What the source must give, or why the file cannot say. With a base, the source keeps its own changes since. */
function wantedFrom(
  file: JsonFile,
  current: LexiconDocument,
  base: unknown,
): LexiconDocument | string {
  const held = candidateOf(file);
  const merged = base === undefined ? held : mergeChanges(base, respell(current, held), held);
  const { documents, problems } = collect(
    [{ path: file.path, parsed: fromValue(merged) }],
    "no-defs",
    "short-nsid",
  );
  const [wanted] = documents;
  return (
    whyInexact(file) ??
    (wanted ? (conflictIn(wanted, file, current) ?? wanted) : problems.join("\n"))
  );
}

/** Two sound changes may be unsound together, as when one requires a field that the other renames. */
function conflictIn(
  merged: LexiconDocument,
  file: JsonFile,
  current: LexiconDocument,
): string | undefined {
  const faultsOf = (document: LexiconDocument): string[] =>
    checkRules(document, Surroundings.of([document])).map(describeShapeIssue);
  const known = new Set(
    [current, ...collect([file], "no-defs", "short-nsid").documents].flatMap(faultsOf),
  );
  const fresh = faultsOf(merged).find((fault) => !known.has(fault));
  return (
    fresh &&
    `${file.path}: This edit conflicts with a later change of the source, so make it there by hand. Together they give: ${fresh}`
  );
}

/**
 * The program once it gives `wanted`, and all else as before. Failing that, the TypeSpec to add by hand.
 * @param texts The sources that are changed so far. It gets those of this change.
 */
async function changeSources(
  sources: CurrentSources,
  program: Program,
  texts: Map<string, string>,
  current: LexiconDocument,
  wanted: LexiconDocument,
): Promise<Program | string> {
  const lowered = getLowered(program);
  if (!lowered || !differ(current, wanted)) return program;
  const own = ownSourcesOf(program);
  // Text that was not read exactly, as from a legacy code page, cannot be written back.
  const isEditable = (path: string): boolean =>
    path !== sources.groundwork.generated && own.get(path)?.includes("\uFFFD") === false;
  const change = new SourceChange(program, lowered, current, wanted, isEditable);
  const expected = lowered.documents.map((document) => (document === current ? wanted : document));
  for (const attempt of change.attempts()) {
    for (const [path, text] of attempt)
      attempt.set(path, await formattedLike(own.get(path) ?? "", text));
    const next = await sources.compileWith(new Map([...texts, ...attempt]));
    const documents = next.hasError() ? [] : (getLowered(next)?.documents ?? []);
    if (
      documents.length !== expected.length ||
      documents.some((each, index) => differ(each, expected[index]))
    )
      continue;
    for (const [path, text] of attempt) texts.set(path, text);
    return next;
  }
  return change.advice();
}

function differ(a: LexiconDocument, b: LexiconDocument | undefined): boolean {
  return (
    !b ||
    (firstDifference(a, b) !== undefined &&
      firstDifference(normalize(a), normalize(b)) !== undefined)
  );
}

/** A file that `tsp format` would leave alone stays so. */
async function formattedLike(original: string, text: string): Promise<string> {
  const format = (source: string): Promise<string | undefined> =>
    formatTypeSpec(source).catch(() => undefined);
  return ((await format(original)) === original && (await format(text))) || text;
}
