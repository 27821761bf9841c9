import { dirname, resolve } from "node:path";
import { TARGET_NAMES, type TargetName, type TargetOptions } from "../../common/target-options.js";
import { expandVariables } from "../../project/configuration.js";
import type { Project } from "../../project/project.js";

export interface Job extends TargetOptions {
  target: TargetName;
  /** It writes to the folder that the project lists for it, which holds all of the user's lexicons. */
  isListed?: boolean;
}

/** The targets that the project's options list, with their folders in full. */
export function listedJobs({ layout, root, options }: Project): Job[] {
  const config = layout?.config;
  if (!config) return [];
  return TARGET_NAMES.flatMap((target) => {
    const given = options.generate?.[target];
    if (given === undefined) return [];
    const settings = typeof given === "string" ? { out: given } : given;
    return {
      ...settings,
      target,
      isListed: true,
      out: resolve(dirname(config.path), expandVariables(settings.out, config, root)),
    };
  });
}
