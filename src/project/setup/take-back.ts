import { formatTypeSpec, type Program } from "@typespec/compiler";
import { encodedLike } from "../../disk/encoding.js";
import { readIfPresent } from "../../disk/files.js";
import type { Plan } from "../../disk/gate/plan.js";
import type { JsonFile } from "../../disk/read.js";
import { getLowered } from "../../emitter/lower.js";
import { SourceChange } from "../../importer/patching/index.js";
import { firstDifference } from "../../lexicon/difference.js";
import { mergeChanges } from "../../lexicon/editing/merge.js";
import { respell } from "../../lexicon/editing/respell.js";
import { updateFor } from "../../lexicon/editing/update.js";
import { normalize } from "../../lexicon/normalize.js";
import { candidateOf, collect, idOf, textOf } from "../../lexicon/reading/collect.js";
import { whyInexact } from "../../lexicon/reading/exact-numbers.js";
import { fromValue } from "../../lexicon/reading/read.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import type { CurrentSources } from "../compile/current.js";
import { readBaseOfCopy } from "../compile/edit-report.js";
import { findEdits } from "../compile/edits.js";
import { readLastBuild } from "../compile/last-build.js";
import { ownSourcesOf } from "../compile/own-sources.js";

/** Edits of built JSON, taken into its sources. Planning writes none of it. */
export interface TakenBack {
  plan: Plan;
  /** The lexicons that the sources then give. */
  taken: LexiconDocument[];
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
  const edits = await findEdits(inFolder, readLastBuild(project), sources.program);

  const result: TakenBack = {
    plan: { root: project.root, writes: [], upToDate: [] },
    taken: [],
    refusals: [],
  };
  const texts = new Map<string, string>();
  const json = new Map<JsonFile, string>();
  let { program } = sources;
  for (const { file, document } of outdated) {
    const edit = edits.get(file);
    const base = readBaseOfCopy(file.absolutePath) ?? (edit?.isCertain ? edit.base : undefined);
    if (base === undefined && !named.has(file)) continue;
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
    result.taken.push(wanted);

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
    result.plan.writes.push({ path, content: mark + text, isUsers: true });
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
  return whyInexact(file) ?? documents[0] ?? problems.join("\n");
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
