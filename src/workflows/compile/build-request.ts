import { tryStat } from "../../disk/tracked-fs.js";
import type { ProjectLayout } from "../../project/file-layout.js";
import { withBuildScriptPatterns, type Project } from "../../project/project.js";
import type { ParseCache } from "../../project/sources/parse-sources.js";

export interface BuildFlags {
  check?: boolean;
  prune?: boolean;
  warnAsError?: boolean;
  acceptLint?: boolean;
}

export interface BuildRequest extends Project, BuildFlags {
  layout: ProjectLayout;
  parsed?: ParseCache;
}

/** Returns undefined if the project has no sources. This is for commands that use sources only if they exist. */
export function toBuildRequest(project: Project): BuildRequest | undefined {
  const { layout } = project;
  return layout && tryStat(layout.entry)
    ? { ...withBuildScriptPatterns(project), layout }
    : undefined;
}
