import { dirname } from "node:path";
import {
  TARGET_NAMES,
  type TargetName,
  type TargetOptions,
} from "../../common/generator-target-options.js";
import type { Project } from "../../project/project.js";
import { expandVariables, resolveConfigPath } from "../../project/tspconfig.js";

export interface GenerateJob extends TargetOptions {
  target: TargetName;
  /** The job writes to the folder configured for its target, so it must cover all owned lexicons. */
  isListed?: boolean;
}

/** The targets listed in the project's options, with absolute output folders. */
export function getConfiguredJobs({ layout, root, options }: Project): GenerateJob[] {
  const config = layout?.config;
  if (!config) return [];
  return TARGET_NAMES.flatMap((target) => {
    const configured = options.generate?.[target];
    if (configured === undefined) return [];
    const settings = typeof configured === "string" ? { out: configured } : configured;
    return {
      ...settings,
      target,
      isListed: true,
      out: resolveConfigPath(dirname(config.path), expandVariables(settings.out, config, root)),
    };
  });
}
