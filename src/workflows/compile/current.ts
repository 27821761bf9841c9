import type { Diagnostic, Program } from "@typespec/compiler";
import { getLowered } from "../../emitter/lowered.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { prepareBuild, type BuildInputs } from "./build-inputs.js";
import {
  compileParsed,
  compileProject,
  compilerOptionsFor,
  usesThisLibrary,
} from "./compilation.js";
import type { BuildRequest } from "./request.js";

/** The result of compiling the sources, for a command that only needs to know what they produce. */
export interface CurrentSources {
  groundwork: BuildInputs;
  program: Program;
  /** These are complete only if there are no errors. */
  documents: LexiconDocument[];
  errors: Diagnostic[];
  isInstalled: boolean;
  /** Compiles again, with the text of some files replaced. */
  compileWith(texts: Map<string, string>): Promise<Program>;
}

/** Compiles without writing files, running other emitters or failing on warnings. */
export async function compileQuietly(request: BuildRequest): Promise<CurrentSources> {
  const { options: configured } = await compilerOptionsFor(request);
  const options = { ...configured, emit: [], linterRuleSet: undefined, warningAsError: false };
  const inputs = await prepareBuild(request, options.additionalImports ?? []);
  const program = await compileProject(request.layout, inputs, options);
  const { generated: externalsPath, externals: externalsText, extraImports } = inputs;
  return {
    groundwork: inputs,
    program,
    documents: getLowered(program)?.documents ?? [],
    errors: program.diagnostics.filter(({ severity }) => severity === "error"),
    isInstalled: usesThisLibrary(program),
    compileWith(texts) {
      const overlay = new Map([
        ...(externalsPath ? [[externalsPath, externalsText] as const] : []),
        ...texts,
      ]);
      return compileParsed(request.layout.entry, [], overlay, {
        ...options,
        additionalImports: extraImports,
      });
    },
  };
}
