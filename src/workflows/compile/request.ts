import { statOf } from "../../disk/files.js";
import type { Layout } from "../../project/layout.js";
import { withScriptedPatterns, type Project } from "../../project/project.js";
import type { ParsedSources } from "../../project/sources/parse.js";

export interface BuildFlags {
  check?: boolean;
  prune?: boolean;
  warnAsError?: boolean;
  acceptLint?: boolean;
}

export interface BuildRequest extends Project, BuildFlags {
  layout: Layout;
  parsed?: ParsedSources;
}

/** Returns undefined if the project has no sources. This is for commands that use sources only if they exist. */
export function buildRequestOf(project: Project): BuildRequest | undefined {
  const { layout } = project;
  return layout && statOf(layout.entry) ? { ...withScriptedPatterns(project), layout } : undefined;
}
