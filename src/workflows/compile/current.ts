import type { Diagnostic, Program } from "@typespec/compiler";
import { getLowered } from "../../emitter/lowered.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { prepareBuild, type BuildInputs } from "./build-inputs.js";
import { compileParsed, compilerOptionsFor, usesThisLibrary } from "./compilation.js";
import { compileProject } from "./plan.js";
import type { BuildRequest } from "./request.js";

/** The sources as they compile now, for a command that only asks what they give. */
export interface CurrentSources {
  groundwork: BuildInputs;
  program: Program;
  /** They are whole only if there are no errors. */
  documents: LexiconDocument[];
  errors: Diagnostic[];
  isInstalled: boolean;
  /** Compiles them again, with other text in some files. */
  compileWith(texts: Map<string, string>): Promise<Program>;
}

/** It writes nothing, runs no other emitter, and lets no warning count. */
export async function compileQuietly(request: BuildRequest): Promise<CurrentSources> {
  const { options: configured } = await compilerOptionsFor(request);
  const options = { ...configured, emit: [], linterRuleSet: undefined, warningAsError: false };
  const groundwork = await prepareBuild(request, options.additionalImports ?? []);
  const program = await compileProject(request.layout, groundwork, options);
  const { generated, externals, extraImports } = groundwork;
  return {
    groundwork,
    program,
    documents: getLowered(program)?.documents ?? [],
    errors: program.diagnostics.filter(({ severity }) => severity === "error"),
    isInstalled: usesThisLibrary(program),
    compileWith: (texts) =>
      compileParsed(
        request.layout.entry,
        [],
        new Map([...(generated ? [[generated, externals] as const] : []), ...texts]),
        {
          ...options,
          additionalImports: extraImports,
        },
      ),
  };
}
