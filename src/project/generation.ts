import { dirname, relative, resolve } from "node:path";
import { Failure } from "../common/failure.js";
import { TARGET_NAMES, type TargetName, type TargetOptions } from "../common/target-options.js";
import { listSome } from "../common/text.js";
import { spoilJournal } from "../disk/journal.js";
import { isOutside, shownPath } from "../disk/read.js";
import { coverageOf } from "../generators/coverage.js";
import { TARGETS } from "../generators/targets.js";
import { expandVariables } from "./configuration.js";
import { planRefresh, type Refresh } from "./generated-folder.js";
import type { Lexicons } from "./lexicons.js";
import type { Project } from "./project.js";

export interface Job extends TargetOptions {
  target: TargetName;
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
      out: resolve(dirname(config.path), expandVariables(settings.out, config, root)),
    };
  });
}

/** Plans every target before any is written, so that one that cannot be leaves all as they were. */
export async function planGeneration(
  lexicons: Lexicons,
  jobs: Job[],
  warn: (message: string) => void,
): Promise<Refresh[]> {
  const { chosen, project } = lexicons;
  if (chosen.length === 0)
    throw new Failure(`No lexicon matches ${project.patterns}. Check the patterns and the folder.`);
  const index = coverageOf(lexicons.index, chosen);
  const missing = index.missingRefs();
  if (missing.length > 0) {
    warn(
      `What refers to ${listSome(missing)} takes any value, since that was not found. Run tsp-lexicon pull.`,
    );
  }

  const refreshes: Refresh[] = [];
  const paths = new Set<string>();
  for (const { target, out, server, ...settings } of jobs) {
    const generate = await TARGETS[target].load();
    const files = generate({
      ...settings,
      server: server?.replace(/(\/xrpc)?\/*$/, ""),
      index,
      chosen,
    });
    for (const path of [...files.keys()].map((name) => resolve(out, name))) {
      if (paths.has(path))
        throw new Failure(
          `Two targets would write ${shownPath(path)}. Give ${target} a folder of its own.`,
        );
      paths.add(path);
    }
    const refresh = planRefresh(target, out, files);
    // Among the lexicons, they would be input to the next build.
    if ([...refresh.writes.keys()].some((path) => !isOutside(relative(project.folder, path))))
      spoilJournal();
    refreshes.push(refresh);
  }
  return refreshes;
}
