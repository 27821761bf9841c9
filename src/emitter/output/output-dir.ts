import { NoTarget, resolvePath, type Diagnostic, type EmitContext } from "@typespec/compiler";
import { $lib } from "../../library/lib.js";
import type { EmitterOptions } from "../../library/options.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/names.js";

export interface ConfiguredOutput {
  folder: string | undefined;
  diagnostics: Diagnostic[];
}

/**
 * The folder that the options name. The compiler looks options up under the package's real name,
 * so those of a project that has it under typelex's name are read, and checked, here.
 */
export function configuredOutput(
  options: Record<string, Record<string, unknown>> | undefined,
  projectRoot: string,
): ConfiguredOutput {
  const settings = { ...options?.[TYPELEX_ALIAS], ...options?.[LIBRARY_NAME] };
  const diagnostics = Object.entries(settings)
    .filter(([name, value]) => !/^(emitter-)?output-dir$/.test(name) || typeof value !== "string")
    .map(([name]) =>
      $lib.createDiagnostic({ code: "invalid-option", format: { name }, target: NoTarget }),
    );
  const chosen = settings["output-dir"] ?? settings["emitter-output-dir"];
  const folder = typeof chosen === "string" ? resolvePath(projectRoot, chosen) : undefined;
  return { folder, diagnostics };
}

export function outputDirOf({ program, emitterOutputDir }: EmitContext<EmitterOptions>): string {
  const { emit, options, outputDir } = program.compilerOptions;
  const isAliased = emit?.includes(TYPELEX_ALIAS) ?? false;
  const name = isAliased ? TYPELEX_ALIAS : LIBRARY_NAME;
  const inUse = { [name]: options?.[name] ?? {} };
  const { folder, diagnostics } = configuredOutput(inUse, program.projectRoot);
  program.reportDiagnostics(diagnostics);
  return folder ?? (isAliased ? resolvePath(outputDir ?? "", TYPELEX_ALIAS) : emitterOutputDir);
}
