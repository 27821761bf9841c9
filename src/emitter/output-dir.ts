import { NoTarget, resolvePath, type EmitContext } from "@typespec/compiler";
import { $lib, type EmitterOptions } from "../library/lib.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../library/names.js";

/**
 * The folder to write to. The compiler looks options up under the package's real name, so those
 * of a project that has it under typelex's name are read, and checked, here.
 */
export function outputDirOf(context: EmitContext<EmitterOptions>): string {
  const { program } = context;
  const { emit, options, outputDir } = program.compilerOptions;
  const isAliased = emit?.includes(TYPELEX_ALIAS) ?? false;
  const aliased: Record<string, unknown> = (isAliased && options?.[TYPELEX_ALIAS]) || {};
  for (const [name, value] of Object.entries(aliased)) {
    if (/^(emitter-)?output-dir$/.test(name) && typeof value === "string") continue;
    $lib.reportDiagnostic(program, { code: "invalid-option", format: { name }, target: NoTarget });
  }

  const settings = { ...options?.[LIBRARY_NAME], ...aliased };
  const chosen: unknown = settings["output-dir"] ?? settings["emitter-output-dir"];
  if (typeof chosen === "string") return resolvePath(program.projectRoot, chosen);
  return isAliased ? resolvePath(outputDir ?? "", TYPELEX_ALIAS) : context.emitterOutputDir;
}
