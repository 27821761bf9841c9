import { NoTarget, resolvePath, type EmitContext } from "@typespec/compiler";
import { $lib } from "../../library/lib.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/names.js";
import { faultsInOptions, type EmitterOptions } from "../../library/options.js";

/**
 * The options, and the folder that they name. The compiler looks options up under the package's real name,
 * so those of a project that has it under typelex's name are read, and checked, here.
 */
export function resolveOutputSettings({ program, emitterOutputDir }: EmitContext<EmitterOptions>): {
  folder: string;
  options: EmitterOptions;
} {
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
  const usual = isAliased ? resolvePath(outputDir ?? "", TYPELEX_ALIAS) : emitterOutputDir;
  return {
    folder: typeof chosen === "string" ? resolvePath(program.projectRoot, chosen) : usual,
    options: settings,
  };
}
