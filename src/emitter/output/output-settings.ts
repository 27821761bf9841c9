import { NoTarget, resolvePath, type EmitContext } from "@typespec/compiler";
import { findOptionErrors, type EmitterOptions } from "../../library/emitter-options.js";
import { $lib } from "../../library/lib.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/library-names.js";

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
  for (const message of findOptionErrors(settings)) {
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
