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

/** Whether a build is of the whole project, in its own folder. Only such a one speaks for its targets. */
export function isWholeProject(inventory: Inventory): boolean {
  const { project, folder, defined } = inventory;
  const all = [...defined, ...folder.files.flatMap((file) => inventory.nsidOf(file) ?? [])];
  return (
    project.usualFolder === undefined &&
    all.every((nsid) => !project.claimed?.owns(nsid) || inventory.isChosen(nsid))
  );
}

/** What a job covers, with all that this refers to. */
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
  let reached: Set<string> | undefined;
  return {
    index,
    chosen,
    title:
      title ?? (include.length > 0 && own.length > 0 ? titleOf({ index, chosen: own }) : undefined),
    isNeeded: (nsid) =>
      nsid === undefined ||
      isOwn(nsid) ||
      included.owns(nsid) ||
      (reached ??= new Set(index.documents.flatMap(dependenciesOf))).has(nsid),
  };
}

function warningsFor(
  inventory: Inventory,
  { target, include = [] }: Job,
  { index, chosen }: GeneratorInput,
  inherited?: Set<string>,
): string[] {
  const missing = index.missingRefs().filter((ref) => !inherited?.has(ref));
  const unmatched = include.filter(
    (pattern) => !chosen.some(({ id }) => new Patterns([pattern]).owns(id)),
  );
  return [
    ...(missing.length
      ? [
          `What refers to ${listSome(missing)} takes any value, since that was not found. ${remedyForMissing(inventory, missing)}`,
        ]
      : []),
    ...unmatched.map(
      (pattern) =>
        `${target} is to include ${pattern}, and no lexicon matches. Fetch it with tsp-lexicon pull, or fix the pattern.`,
    ),
  ];
}

/** The lexicons as they were before this build, and as they were last committed. */
function* earlierVersions(
  { folder }: Inventory,
  beforeBuild: JsonFile[] = [],
): Generator<LexiconDocument[]> {
  yield collect(beforeBuild, "no-defs").documents;
  if (WorkTree.around(folder.path)?.isUsable)
    yield collect(readJsonAtRef(folder.path, "HEAD")?.files ?? [], "no-defs").documents;
}

function* earlierOutputs(
  inventory: Inventory,
  job: Job,
  generate: (input: GeneratorInput) => Files,
  beforeBuild?: JsonFile[],
): Generator<Files> {
  for (const documents of earlierVersions(inventory, beforeBuild)) {
    const index = withWellKnown(new LexiconIndex(documents));
    const input = inputFor({ inventory, documents, index }, job);
    if (input.chosen.length > 0) yield generate(input);
  }
}

/** Those that a job covers, and those that the project has removed or renamed since its last commit or build. */
function ownNsids(
  { inventory, index }: Lexicons,
  { chosen }: GeneratorInput,
  beforeBuild?: JsonFile[],
): string[] {
  const removed = [...earlierVersions(inventory, beforeBuild)]
    .flat()
    .filter(({ id }) => !index.document(id));
  return [...chosen, ...removed].map(({ id }) => id);
}

/**
 * Plans every target before any is written, so that one that cannot be leaves all as they were.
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
  // compile and lint speak of the inherited ones, which must not fail --warn-as-error.
  const inherited = readAcceptedLint(acceptedLintPath(project), () => {})?.missingDefs;
  for (const warning of new Set(
    inputs.flatMap(({ job, input }) => warningsFor(lexicons.inventory, job, input, inherited)),
  ))
    warn(warning);

  const refreshes: Refresh[] = [];
  const paths = new Set<string>();
  for (const { job, input } of inputs) {
    const { target, out, name, server } = job;
    const generator = await TARGETS[target].load();
    const reader = await TARGETS[target].loadReader?.();
    const named = reader && { target, folder: out, reader };
    const withSettings = (each: GeneratorInput): Files =>
      generator({ ...each, name, server: server?.replace(/(\/xrpc)?\/*$/, "") });
    const generate = named ? keepingNames(withSettings, named, input.index) : withSettings;
    const files = generate(input);
    for (const path of [...files.keys()].map((name) => resolve(out, name))) {
      if (paths.has(path))
        throw new UserError(
          `Two targets would write ${shownPath(path)}. Give ${target} a folder of its own.`,
        );
      paths.add(path);
    }
    const isSame = await comparerFor(target);
    const refresh = planRefresh(target, out, files, isSame);
    checkFolderOwner(project, refresh, () => ownNsids(lexicons, input, beforeBuild));
    if (named) reviewNames(named, refresh);
    reviewRefresh(
      project,
      refresh,
      earlierOutputs(lexicons.inventory, job, generate, beforeBuild),
      isSame,
    );
    // Among the lexicons, they would be input to the next build.
    if ([...refresh.writes.keys()].some((path) => !isOutside(relative(project.folder, path))))
      markUncacheable();
    refreshes.push(refresh);
  }
  return refreshes;
}
