import { relative, resolve } from "node:path";
import { UserError } from "../../common/errors.js";
import { formatTruncatedList } from "../../common/text.js";
import { withBuiltInDefs } from "../../data/fill-missing-defs.js";
import { markUncacheable } from "../../disk/file-access-log.js";
import { readJsonAtRef } from "../../disk/git/read-folder-at-ref.js";
import { WorkTree } from "../../disk/git/work-tree.js";
import type { JsonFile } from "../../disk/json-files.js";
import { isOutside, toDisplayPath } from "../../disk/paths.js";
import type { GeneratedFiles, GeneratorInput } from "../../generators/generator.js";
import { getOutputTitle, indexWithDependencies } from "../../generators/selected-lexicons.js";
import { TARGETS } from "../../generators/targets.js";
import { getLexiconDependencies } from "../../lexicon/dependencies.js";
import { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { NsidPatterns } from "../../lexicon/nsid-patterns.js";
import { collectDocuments } from "../../lexicon/parsing/collect-documents.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { getAcceptedLintPath, readAcceptedLint } from "../../project/accepted-lint-file.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import { suggestFixForMissingRefs } from "../../project/inventory/missing-refs.js";
import type { ProjectLexicons } from "../../project/inventory/project-lexicons.js";
import { createNoMatchError } from "../../project/project.js";
import type { GenerateJob } from "./configured-targets.js";
import { findTargetEdits } from "./find-manual-edits.js";
import { assertFolderNotShared } from "./output-folder-owner.js";
import { collectApiChanges, withStableNames } from "./stable-names.js";
import { loadOutputComparer, planTargetFolder, type TargetPlan } from "./target-folder.js";

/** Whether a build covers the whole project, in its own folder. Only such a build updates the configured targets. */
export function isWholeProject(inventory: Inventory): boolean {
  const { project, folder, sourceNsids } = inventory;
  const all = [...sourceNsids, ...folder.files.flatMap((file) => inventory.getNsid(file) ?? [])];
  return (
    project.overriddenFolder === undefined &&
    all.every((nsid) => !project.ownedPatterns?.matches(nsid) || inventory.isChosen(nsid))
  );
}

/** The lexicons that a job covers, with everything that they refer to. */
export function getGeneratorInput(
  lexicons: Pick<ProjectLexicons, "inventory" | "documents" | "index">,
  { isListed, include = [], title }: GenerateJob,
): GeneratorInput & { isNeeded(nsid?: string): boolean } {
  const { inventory } = lexicons;
  const included = new NsidPatterns(include);
  const isOwn = (nsid: string): boolean =>
    inventory.isChosen(nsid) || (!!isListed && inventory.owns(nsid));
  const own = lexicons.documents.filter(({ id }) => isOwn(id));
  const chosen = lexicons.documents.filter(({ id }) => isOwn(id) || included.matches(id));
  const index = indexWithDependencies(lexicons.index, chosen);
  let dependencies: Set<string> | undefined;
  return {
    index,
    chosen,
    title:
      title ??
      (include.length > 0 && own.length > 0 ? getOutputTitle({ index, chosen: own }) : undefined),
    isNeeded: (nsid) =>
      nsid === undefined ||
      isOwn(nsid) ||
      included.matches(nsid) ||
      (dependencies ??= new Set(index.documents.flatMap(getLexiconDependencies))).has(nsid),
  };
}

function collectWarnings(
  inventory: Inventory,
  { target, include = [] }: GenerateJob,
  { index, chosen }: GeneratorInput,
  inherited?: Set<string>,
): string[] {
  const missing = index.findMissingRefs().filter((ref) => !inherited?.has(ref));
  const unmatched = include.filter(
    (pattern) => !chosen.some(({ id }) => new NsidPatterns([pattern]).matches(id)),
  );
  const warnings = unmatched.map(
    (pattern) =>
      `${target} is to include ${pattern}, and no lexicon matches. Fetch it with tsp-lexicon pull, or fix the pattern.`,
  );
  if (missing.length === 0) return warnings;
  return [
    `What refers to ${formatTruncatedList(missing)} takes any value, since that was not found. ${suggestFixForMissingRefs(inventory, missing)}`,
    ...warnings,
  ];
}

/** The lexicons as they were before this build, and as they were last committed. */
function* readEarlierVersions(
  { folder }: Inventory,
  beforeBuild: JsonFile[] = [],
): Generator<LexiconDocument[]> {
  yield collectDocuments(beforeBuild, "no-defs").documents;
  if (WorkTree.containing(folder.path)?.isUsable)
    yield collectDocuments(readJsonAtRef(folder.path, "HEAD")?.files ?? [], "no-defs").documents;
}

function* generateEarlierOutputs(
  inventory: Inventory,
  job: GenerateJob,
  generate: (input: GeneratorInput) => GeneratedFiles,
  beforeBuild?: JsonFile[],
): Generator<GeneratedFiles> {
  for (const documents of readEarlierVersions(inventory, beforeBuild)) {
    const index = withBuiltInDefs(new LexiconIndex(documents));
    const input = getGeneratorInput({ inventory, documents, index }, job);
    if (input.chosen.length > 0) yield generate(input);
  }
}

/** The NSIDs that a job covers, and those that the project removed or renamed since its last commit or build. */
function listOwnNsids(
  { inventory, index }: ProjectLexicons,
  { chosen }: GeneratorInput,
  beforeBuild?: JsonFile[],
): string[] {
  const removed = [...readEarlierVersions(inventory, beforeBuild)]
    .flat()
    .filter(({ id }) => !index.document(id));
  return [...chosen, ...removed].map(({ id }) => id);
}

/** Adds a job's output paths to `reserved`. Throws if an earlier job writes one of them. */
function reservePaths(
  reserved: Set<string>,
  { target, out }: GenerateJob,
  files: GeneratedFiles,
): void {
  for (const name of files.keys()) {
    const path = resolve(out, name);
    if (reserved.has(path))
      throw new UserError(
        `Two targets would write ${toDisplayPath(path)}. Give ${target} a folder of its own.`,
      );
    reserved.add(path);
  }
}

/**
 * Plans every target before any is written, so that an error in one leaves all of them unchanged.
 * @param beforeBuild The folder's files before a build that has just changed them.
 */
export async function planGeneration(
  lexicons: ProjectLexicons,
  jobs: GenerateJob[],
  warn: (message: string) => void,
  beforeBuild?: JsonFile[],
): Promise<TargetPlan[]> {
  const { project } = lexicons.inventory;
  const inputs = jobs.map((job) => ({ job, input: getGeneratorInput(lexicons, job) }));
  lexicons.assertNoneBroken(
    (nsid) => inputs.some(({ input }) => input.isNeeded(nsid)),
    "Nothing was generated",
  );
  const isUnmatched = project.cliPatterns
    ? lexicons.chosen.length === 0
    : inputs.some(({ input }) => input.chosen.length === 0);
  if (isUnmatched) throw createNoMatchError(project);
  // `compile` and `lint` already report inherited missing refs, and those must not fail --warn-as-error.
  const inherited = readAcceptedLint(getAcceptedLintPath(project), () => {})?.missingDefs;
  const warnings = inputs.flatMap(({ job, input }) =>
    collectWarnings(lexicons.inventory, job, input, inherited),
  );
  for (const warning of new Set(warnings)) warn(warning);

  const plans: TargetPlan[] = [];
  const reservedPaths = new Set<string>();
  for (const { job, input } of inputs) {
    const { target, out, name, server } = job;
    const generator = await TARGETS[target].load();
    const reader = await TARGETS[target].loadReader?.();
    const namedOutput = reader && { target, folder: out, reader };
    const withSettings = (each: GeneratorInput): GeneratedFiles =>
      generator({ ...each, name, server: server?.replace(/(\/xrpc)?\/*$/, "") });
    const generate = namedOutput
      ? withStableNames(withSettings, namedOutput, input.index)
      : withSettings;
    const files = generate(input);
    reservePaths(reservedPaths, job, files);
    const isSame = await loadOutputComparer(target);
    const plan = planTargetFolder(target, out, files, isSame);
    assertFolderNotShared(project, plan, () => listOwnNsids(lexicons, input, beforeBuild));
    if (namedOutput) collectApiChanges(namedOutput, plan);
    findTargetEdits(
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
