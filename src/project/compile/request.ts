import type { Patterns } from "../../lexicon/patterns.js";
import type { Layout } from "../layout.js";
import type { Project } from "../project.js";
import type { ParsedSources } from "./sources.js";

export interface BuildFlags {
  check?: boolean;
  prune?: boolean;
  warnAsError?: boolean;
  acceptLint?: boolean;
}

export interface BuildRequest extends Project, BuildFlags {
  layout: Layout;
  patterns: Patterns;
  parsed?: ParsedSources;
}
