import type { Diagnostic, Program } from "@typespec/compiler";
import { join } from "node:path";
import { ACCEPTED_LINT_FILE } from "../../checks/accepted-lint.js";
import { readIfPresent, resolveLinksIfExists } from "../../disk/tracked-fs.js";
import { getLoweringResult } from "../../emitter/lowering-result.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import {
  buildOwnedLexiconSet,
  getAcceptedLintPath,
  printUpdatedAcceptedLint,
} from "../../project/accepted-lint-file.js";
import { readValidLexicons } from "../../project/inventory/invalid-lexicons.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import type { LastBuild } from "../../project/last-build-record.js";
import { resolveComparisonPolicy } from "../breaking/comparison-policy.js";
import { failsBuild, type BuildDiagnostic } from "./build-diagnostics.js";
import { readBuildInputs, type BuildInputs } from "./build-inputs.js";
import type { BuildRequest } from "./build-request.js";
import { findLexiconsWithBreakingChanges } from "./output/find-breaking-changes.js";
import { planOrphanedFiles, type OrphanedFiles } from "./output/orphaned-files.js";
import { markEditsAndRecordBuild, planOutput, type OutputPlan } from "./output/plan-json-writes.js";
import { findImportCaseMismatches } from "./program/import-case.js";
import {
  compileProject,
  explainMissingLibrary,
  resolveBuildOptions,
  usesThisLibrary,
} from "./program/run-compiler.js";
import { findUnimportedSources } from "./program/unimported-sources.js";

/** The changes that would bring the output up to date. */
export interface BuildChanges extends OutputPlan {
  inventory: Inventory;
  lexiconCount: number;
  deletions: string[];
  /** The lexicons for which the writes and deletions are a breaking change. */
  breakingIds: string[];
  /** Owned lexicons with no source that stay, since others refer to them. */
  stillReferenced: string[];
  /** New text for the file of accepted lint. */
  acceptedLint?: string;
  record: LastBuild;
}

/** The result of a build, before anything is written. */
export interface BuildPlan {
  diagnostics: readonly Diagnostic[];
  buildDiagnostics: BuildDiagnostic[];
  warnAsError: boolean;
  /** How many warnings did not count, since they came with adopted lexicons. */
  inheritedCount?: number;
  /** What externals.tsp must hold, which editors need even while the sources have errors. */
  externals?: { path: string; content: string };
  /** Undefined if the build fails. */
  changes?: BuildChanges;
}

/** What a successful compilation means for the JSON folder. */
interface FolderPlan {
  documents: LexiconDocument[];
  output: OutputPlan;
  orphans: OrphanedFiles;
  diagnostics: BuildDiagnostic[];
}

export async function planBuild(request: BuildRequest): Promise<BuildPlan> {
  const { layout } = request;
  const { options, diagnostics: configDiagnostics } = await resolveBuildOptions(request);
  const warnAsError = options.warningAsError ?? false;
  if (configDiagnostics.some(({ severity }) => severity === "error"))
    return { diagnostics: configDiagnostics, buildDiagnostics: [], warnAsError };

  const inputs = await readBuildInputs(request, options.additionalImports ?? []);
  // The linter reads this file without the access log, so it is read here to record the dependency.
  readIfPresent(join(layout.sources, ACCEPTED_LINT_FILE));
  readIfPresent(getAcceptedLintPath(request));
  const program = await compileProject(layout, inputs, options);
  const plan: BuildPlan = {
    diagnostics: [...configDiagnostics, ...program.diagnostics],
    buildDiagnostics: [],
    warnAsError,
    inheritedCount: getLoweringResult(program)?.inherited,
  };
  if (!usesThisLibrary(program))
    return { ...plan, buildDiagnostics: explainMissingLibrary(program, layout.entry) };

  const unimported = findUnimportedSources(layout, program, inputs.externalsPath);
  const documents = program.hasError() ? undefined : getLoweringResult(program)?.documents;
  const folderPlan =
    documents && (await planFolder(request, inputs, documents, unimported.pathsByNsid));
  plan.buildDiagnostics = [
    ...inputs.diagnostics,
    ...findImportCaseMismatches(program),
    ...unimported.diagnostics,
    ...(folderPlan?.diagnostics ?? []),
  ];
  plan.externals = planExternals(request, inputs, plan.buildDiagnostics);
  if (!folderPlan || plan.buildDiagnostics.some((each) => failsBuild(each, warnAsError)))
    return plan;

  return { ...plan, changes: await collectChanges(request, inputs.inventory, program, folderPlan) };
}

async function planFolder(
  { prune = false }: BuildRequest,
  inputs: BuildInputs,
  documents: LexiconDocument[],
  unimportedSources: Map<string, string>,
): Promise<FolderPlan> {
  const orphans = await planOrphanedFiles(inputs.inventory, documents, unimportedSources, prune);
  const output = planOutput(inputs.inventory, documents, orphans.deletions);
  const pruneBlockers = orphans.deletions.length > 0 ? findPruneBlockers(inputs) : [];
  const orphanDiagnostics = withoutReplacedFiles(orphans.diagnostics, output);
  const diagnostics = [...output.diagnostics, ...orphanDiagnostics, ...pruneBlockers];
  return { documents, output, orphans, diagnostics };
}

/** Where the file system ignores case, a lexicon that is renamed only in case replaces its old file. */
function withoutReplacedFiles(
  diagnostics: BuildDiagnostic[],
  { writes }: OutputPlan,
): BuildDiagnostic[] {
  if (diagnostics.length === 0) return diagnostics;
  const replaced = new Set(writes.map(({ path }) => resolveLinksIfExists(path)));
  return diagnostics.filter(
    ({ code, path }) => code !== "no-source" || !replaced.has(resolveLinksIfExists(path)),
  );
}

/** An existing externals.tsp is kept if the build goes to another folder, or if a broken file would be missing from it. */
function planExternals(
  request: BuildRequest,
  { externalsPath: path, externalsText: content }: BuildInputs,
  diagnostics: BuildDiagnostic[],
): BuildPlan["externals"] {
  if (!path) return undefined;
  const shouldKeep = request.overriddenFolder !== undefined || hasBrokenOwnLexicon(diagnostics);
  return shouldKeep && readIfPresent(path) !== undefined ? undefined : { path, content };
}

async function collectChanges(
  request: BuildRequest,
  inventory: Inventory,
  program: Program,
  { documents, output, orphans }: FolderPlan,
): Promise<BuildChanges> {
  const changedPaths = [...output.writes.map(({ path }) => path), ...orphans.deletions];
  return {
    ...output,
    inventory,
    lexiconCount: documents.length,
    deletions: orphans.deletions,
    stillReferenced: orphans.stillReferenced,
    breakingIds: findLexiconsWithBreakingChanges(
      inventory.folder,
      documents,
      changedPaths,
      resolveComparisonPolicy(request, {}),
    ),
    acceptedLint: request.acceptLint ? acceptAllLint(inventory, documents) : undefined,
    record: await markEditsAndRecordBuild(inventory, output, program, documents),
  };
}

function hasBrokenOwnLexicon(diagnostics: BuildDiagnostic[]): boolean {
  return diagnostics.some(({ code }) => code === "broken-own-lexicon");
}

/**
 * Nothing is pruned while an owned lexicon is broken, since its refs are unknown. A second copy of a built lexicon
 * does not count, because --prune is what fixes that.
 */
function findPruneBlockers({ inventory, diagnostics }: BuildInputs): BuildDiagnostic[] {
  if (hasBrokenOwnLexicon(diagnostics)) return [];
  return readValidLexicons(inventory)
    .invalid.filter(({ nsid, isError }) => isError && !inventory.sourceNsids.has(nsid ?? ""))
    .map(({ message }) => ({
      code: "broken-own-lexicon",
      path: inventory.folder.path,
      message: `Nothing is pruned while a lexicon of yours is broken. ${message}`,
    }));
}

/** Hand-written lexicons count too, since `lint` reads the same file. */
function acceptAllLint(inventory: Inventory, documents: LexiconDocument[]): string | undefined {
  const emitted = new Set(documents.map(({ id }) => id));
  const broken = new Set(readValidLexicons(inventory).invalid.map(({ nsid }) => nsid));
  const isChosen = (id: string): boolean =>
    emitted.has(id) || (inventory.owns(id) && inventory.isChosen(id) && !broken.has(id));
  return printUpdatedAcceptedLint(
    getAcceptedLintPath(inventory.project),
    buildOwnedLexiconSet(inventory, documents),
    isChosen,
  );
}
