import { NoTarget, resolvePath, type EmitContext } from "@typespec/compiler";
import { $lib } from "../../library/lib.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/names.js";
import { faultsInOptions, type EmitterOptions } from "../../library/options.js";

/**
 * The folder that the options name. The compiler looks options up under the package's real name,
 * so those of a project that has it under typelex's name are read, and checked, here.
 */
export function outputDirOf({ program, emitterOutputDir }: EmitContext<EmitterOptions>): string {
  const { emit, options, outputDir } = program.compilerOptions;
  const isAliased = emit?.includes(TYPELEX_ALIAS) ?? false;
  const settings: Record<string, unknown> =
    options?.[isAliased ? TYPELEX_ALIAS : LIBRARY_NAME] ?? {};
  for (const message of faultsInOptions(settings)) {
    $lib.reportDiagnostic(program, {
      code: "invalid-option",
      format: { message },
      target: NoTarget,
    });
  }
  const chosen = settings["output-dir"] ?? settings["emitter-output-dir"];
  if (typeof chosen === "string") return resolvePath(program.projectRoot, chosen);
  return isAliased ? resolvePath(outputDir ?? "", TYPELEX_ALIAS) : emitterOutputDir;
}
