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

/** For a command that needs no sources, and uses them if they are there. */
export function buildRequestOf(project: Project): BuildRequest | undefined {
  const { layout } = project;
  return layout && statOf(layout.entry) ? { ...withScriptedPatterns(project), layout } : undefined;
}
