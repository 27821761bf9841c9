import type { CompilerOptions, Diagnostic, Program } from "@typespec/compiler";
import { join } from "node:path";
import { ACCEPTED_LINT_FILE } from "../../checks/style/accepted.js";
import { readIfPresent } from "../../disk/files.js";
import type { LexiconFolder } from "../../disk/lexicon-folder.js";
import { getLowered } from "../../emitter/lower.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { acceptedLintPath, ownedSet, refreshAcceptedLint } from "../accepted-lint-file.js";
import type { Layout } from "../layout.js";
import { policyOf } from "../policy.js";
import {
  compileParsed,
  compilerOptionsFor,
  explainMissingLibrary,
  usesThisLibrary,
} from "./compilation.js";
import { prepareBuild, type Groundwork } from "./groundwork.js";
import { failsBuild, type Notice } from "./notices.js";
import { findBroken, planWrites, type Write } from "./output-folder.js";
import type { BuildRequest } from "./request.js";
import { judgeSourceless } from "./sourceless.js";
import { findUnimported } from "./unimported.js";

/** What would bring the output up to date. */
export interface Changes {
  lexicons: number;
  writes: Write[];
  deletions: string[];
  /** The lexicons that the writes and deletions break, if they are published. */
  broken: string[];
  /** Owned lexicons with no source that stay, since others refer to them. */
  reliedOn: string[];
  /** New text for the file of accepted lint. */
  acceptedLint?: string;
}

/** What a build found. Planning writes none of it. */
export interface BuildPlan {
  diagnostics: readonly Diagnostic[];
  notices: Notice[];
  warnAsError: boolean;
  /** The sources that were read. */
  inputs: string[];
  /** New text for externals.tsp, which editors need even while the sources have errors. */
  externals?: string;
  /** Undefined if the build fails. */
  changes?: Changes;
}

export async function planBuild(request: BuildRequest): Promise<BuildPlan> {
  const { layout } = request;
  const { options, diagnostics: faults } = await compilerOptionsFor(request);
  const warnAsError = options.warningAsError ?? false;
  if (faults.some(({ severity }) => severity === "error")) {
    return { diagnostics: faults, notices: [], warnAsError, inputs: [] };
  }

  const groundwork = await prepareBuild(request, options.additionalImports ?? []);
  // The linter reads this for itself, out of the journal's sight.
  readIfPresent(join(layout.sources, ACCEPTED_LINT_FILE));
  readIfPresent(acceptedLintPath(request));
  const program = await compileProject(layout, groundwork, options);
  const found = {
    diagnostics: [...faults, ...program.diagnostics],
    warnAsError,
    inputs: [...program.sourceFiles.keys()],
  };
  if (!usesThisLibrary(program)) {
    return { ...found, notices: explainMissingLibrary(program, layout.entry) };
  }

  const unimported = findUnimported(layout, program, groundwork.generated);
  const documents = program.hasError() ? undefined : getLowered(program)?.documents;
  const output =
    documents && (await planChanges(request, groundwork, documents, unimported.definedIn));
  const notices = [...groundwork.notices, ...unimported.notices, ...(output?.notices ?? [])];
  const hasFailed = notices.some((notice) => failsBuild(notice, warnAsError));
  return {
    ...found,
    notices,
    externals: changedExternals(groundwork),
    changes: hasFailed ? undefined : output?.changes,
  };
}

export function compileProject(
  layout: Layout,
  { generated, externals, scripts, extraImports }: Groundwork,
  options: CompilerOptions,
): Promise<Program> {
  const overlay = new Map(generated ? [[generated, externals]] : []);
  return compileParsed(layout.entry, scripts, overlay, {
    ...options,
    additionalImports: extraImports,
  });
}

function changedExternals({ generated, externals }: Groundwork): string | undefined {
  const isStale = generated && readIfPresent(generated)?.replaceAll("\r\n", "\n") !== externals;
  return isStale ? externals : undefined;
}

async function planChanges(
  request: BuildRequest,
  { folder, ownership }: Groundwork,
  documents: LexiconDocument[],
  definedIn: Map<string, string>,
): Promise<{ changes: Changes; notices: Notice[] }> {
  const sourceless = await judgeSourceless(
    folder,
    ownership,
    documents,
    definedIn,
    request.prune ?? false,
  );
  const { deletions, reliedOn } = sourceless;
  const { writes, notices } = planWrites(folder, ownership, documents, deletions);
  const broken = findBroken(
    folder,
    documents,
    [...writes.map(({ path }) => path), ...deletions],
    policyOf(request, {}),
  );
  const acceptedLint = request.acceptLint ? acceptAllLint(request, folder, documents) : undefined;
  return {
    changes: { lexicons: documents.length, writes, deletions, broken, reliedOn, acceptedLint },
    notices: [...notices, ...sourceless.notices],
  };
}

/** Hand-written lexicons count too, since `lint` reads the same file. */
function acceptAllLint(
  request: BuildRequest,
  folder: LexiconFolder,
  documents: LexiconDocument[],
): string | undefined {
  const emitted = new Set(documents.map(({ id }) => id));
  const isChosen = (id: string): boolean => request.patterns.owns(id) || emitted.has(id);
  return refreshAcceptedLint(
    acceptedLintPath(request),
    ownedSet(folder, request.patterns, documents),
    isChosen,
  );
}
