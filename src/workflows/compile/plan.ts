import type { Diagnostic, Program } from "@typespec/compiler";
import { join } from "node:path";
import { ACCEPTED_LINT_FILE } from "../../checks/accepted-lint.js";
import { readIfPresent } from "../../disk/files.js";
import { getLowered } from "../../emitter/lowered.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import {
  acceptedLintPath,
  ownedSet,
  refreshAcceptedLint,
} from "../../project/accepted-lint-file.js";
import { readValidLexicons } from "../../project/inventory/invalid-lexicons.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import type { LastBuild } from "../../project/last-build.js";
import { policyOf } from "../breaking/policy.js";
import { findBroken } from "./broken-by.js";
import { failsBuild, type BuildDiagnostic } from "./build-diagnostics.js";
import { prepareBuild, type BuildInputs } from "./build-inputs.js";
import {
  compileProject,
  compilerOptionsFor,
  explainMissingLibrary,
  usesThisLibrary,
} from "./compilation.js";
import { planOrphanedFiles, type OrphanedFiles } from "./orphaned-files.js";
import { planOutput, reviewOutput, type Output } from "./output-folder.js";
import type { BuildRequest } from "./request.js";
import { findUnimported } from "./unimported.js";

/** The changes that would bring the output up to date. */
export interface Changes extends Output {
  inventory: Inventory;
  lexicons: number;
  deletions: string[];
  /** The lexicons for which the writes and deletions are a breaking change. */
  broken: string[];
  /** Owned lexicons with no source that stay, since others refer to them. */
  reliedOn: string[];
  /** New text for the file of accepted lint. */
  acceptedLint?: string;
  record: LastBuild;
}

/** The result of a build, before anything is written. */
export interface BuildPlan {
  diagnostics: readonly Diagnostic[];
  notices: BuildDiagnostic[];
  warnAsError: boolean;
  /** How many warnings did not count, since they came with adopted lexicons. */
  inherited?: number;
  /** What externals.tsp must hold, which editors need even while the sources have errors. */
  externals?: { path: string; content: string };
  /** Undefined if the build fails. */
  changes?: Changes;
}

/** What a successful compilation means for the JSON folder. */
interface FolderPlan {
  documents: LexiconDocument[];
  output: Output;
  orphans: OrphanedFiles;
  diagnostics: BuildDiagnostic[];
}

export async function planBuild(request: BuildRequest): Promise<BuildPlan> {
  const { layout } = request;
  const { options, diagnostics: configDiagnostics } = await compilerOptionsFor(request);
  const warnAsError = options.warningAsError ?? false;
  if (configDiagnostics.some(({ severity }) => severity === "error"))
    return { diagnostics: configDiagnostics, notices: [], warnAsError };

  const inputs = await prepareBuild(request, options.additionalImports ?? []);
  // The linter reads this file without the journal, so it is read here to record the dependency.
  readIfPresent(join(layout.sources, ACCEPTED_LINT_FILE));
  readIfPresent(acceptedLintPath(request));
  const program = await compileProject(layout, inputs, options);
  const plan: BuildPlan = {
    diagnostics: [...configDiagnostics, ...program.diagnostics],
    notices: [],
    warnAsError,
    inherited: getLowered(program)?.inherited,
  };
  if (!usesThisLibrary(program))
    return { ...plan, notices: explainMissingLibrary(program, layout.entry) };

  const unimported = findUnimported(layout, program, inputs.generated);
  const documents = program.hasError() ? undefined : getLowered(program)?.documents;
  const folderPlan =
    documents && (await planFolder(request, inputs, documents, unimported.definedIn));
  plan.notices = [...inputs.notices, ...unimported.notices, ...(folderPlan?.diagnostics ?? [])];
  plan.externals = planExternals(request, inputs, plan.notices);
  if (!folderPlan || plan.notices.some((each) => failsBuild(each, warnAsError))) return plan;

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
  const diagnostics = [...output.notices, ...orphans.notices, ...pruneBlockers];
  return { documents, output, orphans, diagnostics };
}

/** An existing externals.tsp is kept if the build goes to another folder, or if a broken file would be missing from it. */
function planExternals(
  request: BuildRequest,
  { generated: path, externals: content }: BuildInputs,
  diagnostics: BuildDiagnostic[],
): BuildPlan["externals"] {
  if (!path) return undefined;
  const shouldKeep = request.usualFolder !== undefined || hasBrokenOwnLexicon(diagnostics);
  return shouldKeep && readIfPresent(path) !== undefined ? undefined : { path, content };
}

async function collectChanges(
  request: BuildRequest,
  inventory: Inventory,
  program: Program,
  { documents, output, orphans }: FolderPlan,
): Promise<Changes> {
  const changedPaths = [...output.writes.map(({ path }) => path), ...orphans.deletions];
  return {
    ...output,
    inventory,
    lexicons: documents.length,
    deletions: orphans.deletions,
    reliedOn: orphans.reliedOn,
    broken: findBroken(inventory.folder, documents, changedPaths, policyOf(request, {})),
    acceptedLint: request.acceptLint ? acceptAllLint(inventory, documents) : undefined,
    record: await reviewOutput(inventory, output, program, documents),
  };
}

function hasBrokenOwnLexicon(diagnostics: BuildDiagnostic[]): boolean {
  return diagnostics.some(({ code }) => code === "broken-own-lexicon");
}

/**
 * Nothing is pruned while an owned lexicon is broken, since its refs are unknown. A second copy of a built lexicon
 * does not count, because --prune is what fixes that.
 */
function findPruneBlockers({ inventory, notices: diagnostics }: BuildInputs): BuildDiagnostic[] {
  if (hasBrokenOwnLexicon(diagnostics)) return [];
  return readValidLexicons(inventory)
    .damage.filter(({ nsid, isFailure: isError }) => isError && !inventory.defined.has(nsid ?? ""))
    .map(({ problem: message }) => ({
      code: "broken-own-lexicon",
      path: inventory.folder.path,
      message: `Nothing is pruned while a lexicon of yours is broken. ${message}`,
    }));
}

/** Hand-written lexicons count too, since `lint` reads the same file. */
function acceptAllLint(inventory: Inventory, documents: LexiconDocument[]): string | undefined {
  const emitted = new Set(documents.map(({ id }) => id));
  const broken = new Set(readValidLexicons(inventory).damage.map(({ nsid }) => nsid));
  const isChosen = (id: string): boolean =>
    emitted.has(id) || (inventory.owns(id) && inventory.isChosen(id) && !broken.has(id));
  return refreshAcceptedLint(
    acceptedLintPath(inventory.project),
    ownedSet(inventory, documents),
    isChosen,
  );
}
