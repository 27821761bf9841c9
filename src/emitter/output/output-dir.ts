import { NoTarget, resolvePath, type EmitContext } from "@typespec/compiler";
import { $lib } from "../../library/lib.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/names.js";
import { faultsInOptions, type EmitterOptions } from "../../library/options.js";

/**
 * Returns the emitter's options and output folder. The compiler looks options up under the package's
 * real name, so if a project installs it under typelex's name, they are read and checked only here.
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
  const configuredDir = settings["output-dir"] ?? settings["emitter-output-dir"];
  const defaultDir = isAliased ? resolvePath(outputDir ?? "", TYPELEX_ALIAS) : emitterOutputDir;
  return {
    folder:
      typeof configuredDir === "string"
        ? resolvePath(program.projectRoot, configuredDir)
        : defaultDir,
    options: settings,
  };
}
