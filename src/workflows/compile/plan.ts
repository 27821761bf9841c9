import type { CompilerOptions, Diagnostic, Program } from "@typespec/compiler";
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
import type { Layout } from "../../project/layout.js";
import { policyOf } from "../breaking/policy.js";
import { findBroken } from "./broken-by.js";
import { failsBuild, type BuildDiagnostic } from "./build-diagnostics.js";
import { prepareBuild, type BuildInputs } from "./build-inputs.js";
import {
  compileParsed,
  compilerOptionsFor,
  explainMissingLibrary,
  usesThisLibrary,
} from "./compilation.js";
import { planOrphanedFiles } from "./orphaned-files.js";
import { planOutput, reviewOutput, type Output } from "./output-folder.js";
import type { BuildRequest } from "./request.js";
import { findUnimported } from "./unimported.js";

/** What would bring the output up to date. */
export interface Changes extends Output {
  inventory: Inventory;
  lexicons: number;
  deletions: string[];
  /** The lexicons that the writes and deletions break, if they are published. */
  broken: string[];
  /** Owned lexicons with no source that stay, since others refer to them. */
  reliedOn: string[];
  /** New text for the file of accepted lint. */
  acceptedLint?: string;
  record: LastBuild;
}

/** What a build found. Planning writes none of it. */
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

export async function planBuild(request: BuildRequest): Promise<BuildPlan> {
  const { layout } = request;
  const { options, diagnostics: faults } = await compilerOptionsFor(request);
  const warnAsError = options.warningAsError ?? false;
  if (faults.some(({ severity }) => severity === "error")) {
    return { diagnostics: faults, notices: [], warnAsError };
  }

  const groundwork = await prepareBuild(request, options.additionalImports ?? []);
  // The linter reads this for itself, out of the journal's sight.
  readIfPresent(join(layout.sources, ACCEPTED_LINT_FILE));
  readIfPresent(acceptedLintPath(request));
  const program = await compileProject(layout, groundwork, options);
  const found = {
    diagnostics: [...faults, ...program.diagnostics],
    warnAsError,
    inherited: getLowered(program)?.inherited,
  };
  if (!usesThisLibrary(program)) {
    return { ...found, notices: explainMissingLibrary(program, layout.entry) };
  }

  const unimported = findUnimported(layout, program, groundwork.generated);
  const documents = program.hasError() ? undefined : getLowered(program)?.documents;
  const { inventory, generated, externals } = groundwork;
  const sourceless =
    documents &&
    (await planOrphanedFiles(inventory, documents, unimported.definedIn, request.prune ?? false));
  const output = documents && planOutput(inventory, documents, sourceless?.deletions);
  const notices = [
    ...groundwork.notices,
    ...unimported.notices,
    ...(output?.notices ?? []),
    ...(sourceless?.notices ?? []),
    ...(sourceless?.deletions.length ? whyNothingIsPruned(groundwork) : []),
  ];
  // The project's externals are those of its own folder, and lose nothing to a broken file.
  const isKept =
    request.usualFolder !== undefined || notices.some(({ code }) => code === "broken-own-lexicon");
  const isLeft = !generated || (isKept && readIfPresent(generated) !== undefined);
  const plan = {
    ...found,
    notices,
    externals: isLeft ? undefined : { path: generated, content: externals },
  };
  if (
    !documents ||
    !sourceless ||
    !output ||
    notices.some((notice) => failsBuild(notice, warnAsError))
  )
    return plan;

  const { deletions, reliedOn } = sourceless;
  const changed = [...output.writes.map(({ path }) => path), ...deletions];
  const changes = {
    ...output,
    inventory,
    lexicons: documents.length,
    deletions,
    reliedOn,
    broken: findBroken(inventory.folder, documents, changed, policyOf(request, {})),
    acceptedLint: request.acceptLint ? acceptAllLint(inventory, documents) : undefined,
    record: await reviewOutput(inventory, output, program, documents),
  };
  return { ...plan, changes };
}

export function compileProject(
  layout: Layout,
  { generated, externals, scripts, extraImports }: BuildInputs,
  options: CompilerOptions,
): Promise<Program> {
  const overlay = new Map(generated ? [[generated, externals]] : []);
  return compileParsed(layout.entry, scripts, overlay, {
    ...options,
    additionalImports: extraImports,
  });
}

/** What a broken lexicon needs is not known for sure. A second copy of a built one is what --prune mends. */
function whyNothingIsPruned({ inventory, notices }: BuildInputs): BuildDiagnostic[] {
  if (notices.some(({ code }) => code === "broken-own-lexicon")) return [];
  return readValidLexicons(inventory)
    .damage.filter(({ nsid, isFailure }) => isFailure && !inventory.defined.has(nsid ?? ""))
    .map(({ problem }) => ({
      code: "broken-own-lexicon",
      path: inventory.folder.path,
      message: `Nothing is pruned while a lexicon of yours is broken. ${problem}`,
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
