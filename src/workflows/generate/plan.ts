import { relative, resolve } from "node:path";
import { UserError } from "../../common/errors.js";
import { listSome } from "../../common/text.js";
import { withWellKnown } from "../../data/stand-ins.js";
import { WorkTree } from "../../disk/git/committed.js";
import { readJsonAtRef } from "../../disk/git/folder-at-ref.js";
import { markUncacheable } from "../../disk/journal.js";
import { isOutside, shownPath, type JsonFile } from "../../disk/read.js";
import { coverageOf, titleOf } from "../../generators/coverage.js";
import type { Files, GeneratorInput } from "../../generators/generator.js";
import { TARGETS } from "../../generators/targets.js";
import { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { dependenciesOf } from "../../lexicon/mentions.js";
import { Patterns } from "../../lexicon/patterns.js";
import { collect } from "../../lexicon/reading/collect.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { acceptedLintPath, readAcceptedLint } from "../../project/accepted-lint-file.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import type { Lexicons } from "../../project/inventory/lexicons.js";
import { remedyForMissing } from "../../project/inventory/missing.js";
import { noneMatches } from "../../project/project.js";
import { reviewRefresh } from "./edits.js";
import { checkFolderOwner } from "./folder-owner.js";
import { comparerFor, planRefresh, type Refresh } from "./folder.js";
import type { Job } from "./jobs.js";
import { keepingNames, reviewNames } from "./names.js";

/** Whether a build covers the whole project, in its own folder. Only such a build updates the configured targets. */
export function isWholeProject(inventory: Inventory): boolean {
  const { project, folder, defined: sourceNsids } = inventory;
  const all = [...sourceNsids, ...folder.files.flatMap((file) => inventory.nsidOf(file) ?? [])];
  return (
    project.usualFolder === undefined &&
    all.every((nsid) => !project.claimed?.owns(nsid) || inventory.isChosen(nsid))
  );
}

/** The lexicons that a job covers, with everything that they refer to. */
export function inputFor(
  lexicons: Pick<Lexicons, "inventory" | "documents" | "index">,
  { isListed, include = [], title }: Job,
): GeneratorInput & { isNeeded(nsid?: string): boolean } {
  const { inventory } = lexicons;
  const included = new Patterns(include);
  const isOwn = (nsid: string): boolean =>
    inventory.isChosen(nsid) || (!!isListed && inventory.owns(nsid));
  const own = lexicons.documents.filter(({ id }) => isOwn(id));
  const chosen = lexicons.documents.filter(({ id }) => isOwn(id) || included.owns(id));
  const index = coverageOf(lexicons.index, chosen);
  let dependencies: Set<string> | undefined;
  return {
    index,
    chosen,
    title:
      title ?? (include.length > 0 && own.length > 0 ? titleOf({ index, chosen: own }) : undefined),
    isNeeded: (nsid) =>
      nsid === undefined ||
      isOwn(nsid) ||
      included.owns(nsid) ||
      (dependencies ??= new Set(index.documents.flatMap(dependenciesOf))).has(nsid),
  };
}

function collectWarnings(
  inventory: Inventory,
  { target, include = [] }: Job,
  { index, chosen }: GeneratorInput,
  inherited?: Set<string>,
): string[] {
  const missing = index.missingRefs().filter((ref) => !inherited?.has(ref));
  const unmatched = include.filter(
    (pattern) => !chosen.some(({ id }) => new Patterns([pattern]).owns(id)),
  );
  const warnings = unmatched.map(
    (pattern) =>
      `${target} is to include ${pattern}, and no lexicon matches. Fetch it with tsp-lexicon pull, or fix the pattern.`,
  );
  if (missing.length === 0) return warnings;
  return [
    `What refers to ${listSome(missing)} takes any value, since that was not found. ${remedyForMissing(inventory, missing)}`,
    ...warnings,
  ];
}

/** The lexicons as they were before this build, and as they were last committed. */
function* readEarlierVersions(
  { folder }: Inventory,
  beforeBuild: JsonFile[] = [],
): Generator<LexiconDocument[]> {
  yield collect(beforeBuild, "no-defs").documents;
  if (WorkTree.around(folder.path)?.isUsable)
    yield collect(readJsonAtRef(folder.path, "HEAD")?.files ?? [], "no-defs").documents;
}

function* generateEarlierOutputs(
  inventory: Inventory,
  job: Job,
  generate: (input: GeneratorInput) => Files,
  beforeBuild?: JsonFile[],
): Generator<Files> {
  for (const documents of readEarlierVersions(inventory, beforeBuild)) {
    const index = withWellKnown(new LexiconIndex(documents));
    const input = inputFor({ inventory, documents, index }, job);
    if (input.chosen.length > 0) yield generate(input);
  }
}

/** The NSIDs that a job covers, and those that the project removed or renamed since its last commit or build. */
function listOwnNsids(
  { inventory, index }: Lexicons,
  { chosen }: GeneratorInput,
  beforeBuild?: JsonFile[],
): string[] {
  const removed = [...readEarlierVersions(inventory, beforeBuild)]
    .flat()
    .filter(({ id }) => !index.document(id));
  return [...chosen, ...removed].map(({ id }) => id);
}

/** Adds a job's output paths to `reserved`. Throws if an earlier job writes one of them. */
function reservePaths(reserved: Set<string>, { target, out }: Job, files: Files): void {
  for (const name of files.keys()) {
    const path = resolve(out, name);
    if (reserved.has(path))
      throw new UserError(
        `Two targets would write ${shownPath(path)}. Give ${target} a folder of its own.`,
      );
    reserved.add(path);
  }
}

/**
 * Plans every target before any is written, so that an error in one leaves all of them unchanged.
 * @param beforeBuild The folder's files before a build that has just changed them.
 */
export async function planGeneration(
  lexicons: Lexicons,
  jobs: Job[],
  warn: (message: string) => void,
  beforeBuild?: JsonFile[],
): Promise<Refresh[]> {
  const { project } = lexicons.inventory;
  const inputs = jobs.map((job) => ({ job, input: inputFor(lexicons, job) }));
  lexicons.refuseBroken(
    (nsid) => inputs.some(({ input }) => input.isNeeded(nsid)),
    "Nothing was generated",
  );
  const isUnmatched = project.given
    ? lexicons.chosen.length === 0
    : inputs.some(({ input }) => input.chosen.length === 0);
  if (isUnmatched) throw noneMatches(project);
  // `compile` and `lint` already report inherited missing refs, and those must not fail --warn-as-error.
  const inherited = readAcceptedLint(acceptedLintPath(project), () => {})?.missingDefs;
  const warnings = inputs.flatMap(({ job, input }) =>
    collectWarnings(lexicons.inventory, job, input, inherited),
  );
  for (const warning of new Set(warnings)) warn(warning);

  const plans: Refresh[] = [];
  const reservedPaths = new Set<string>();
  for (const { job, input } of inputs) {
    const { target, out, name, server } = job;
    const generator = await TARGETS[target].load();
    const reader = await TARGETS[target].loadReader?.();
    const namedOutput = reader && { target, folder: out, reader };
    const withSettings = (each: GeneratorInput): Files =>
      generator({ ...each, name, server: server?.replace(/(\/xrpc)?\/*$/, "") });
    const generate = namedOutput
      ? keepingNames(withSettings, namedOutput, input.index)
      : withSettings;
    const files = generate(input);
    reservePaths(reservedPaths, job, files);
    const isSame = await comparerFor(target);
    const plan = planRefresh(target, out, files, isSame);
    checkFolderOwner(project, plan, () => listOwnNsids(lexicons, input, beforeBuild));
    if (namedOutput) reviewNames(namedOutput, plan);
    reviewRefresh(
      project,
      plan,
      generateEarlierOutputs(lexicons.inventory, job, generate, beforeBuild),
      isSame,
    );
    // Files written inside the lexicon folder would be input to the next build.
    if ([...plan.writes.keys()].some((path) => !isOutside(relative(project.folder, path))))
      markUncacheable();
    plans.push(plan);
  }
  return plans;
}
