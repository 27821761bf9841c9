import type { Diagnostic, Program } from "@typespec/compiler";
import { getLoweringResult } from "../../../emitter/lowering-result.js";
import type { LexiconDocument } from "../../../lexicon/types.js";
import { readBuildInputs, type BuildInputs } from "../build-inputs.js";
import type { BuildRequest } from "../build-request.js";
import {
  compileProject,
  compileWithOverlay,
  resolveBuildOptions,
  usesThisLibrary,
} from "./run-compiler.js";

/** The result of compiling the sources, for a command that only needs to know what they produce. */
export interface CompiledSources {
  inputs: BuildInputs;
  program: Program;
  /** These are complete only if there are no errors. */
  documents: LexiconDocument[];
  errors: Diagnostic[];
  isInstalled: boolean;
  /** Compiles again, with the text of some files replaced. */
  compileWith(texts: Map<string, string>): Promise<Program>;
}

/** Compiles without writing files, running other emitters or failing on warnings. */
export async function compileInMemory(request: BuildRequest): Promise<CompiledSources> {
  const { options: configured } = await resolveBuildOptions(request);
  const options = { ...configured, emit: [], linterRuleSet: undefined, warningAsError: false };
  const inputs = await readBuildInputs(request, options.additionalImports ?? []);
  const program = await compileProject(request.layout, inputs, options);
  const { externalsPath, externalsText, extraImports } = inputs;
  return {
    inputs,
    program,
    documents: getLoweringResult(program)?.documents ?? [],
    errors: program.diagnostics.filter(({ severity }) => severity === "error"),
    isInstalled: usesThisLibrary(program),
    compileWith(texts) {
      const overlay = new Map([
        ...(externalsPath ? [[externalsPath, externalsText] as const] : []),
        ...texts,
      ]);
      return compileWithOverlay(request.layout.entry, [], overlay, {
        ...options,
        additionalImports: extraImports,
      });
    },
  };
}
