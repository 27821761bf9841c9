import type { ComparisonPolicy } from "../../checks/evolution/compare-versions.js";
import { parsePatterns, type Project } from "../../project/project.js";

export interface PolicyFlags {
  accept?: string[];
  ignore?: string[];
  "servers-first"?: boolean;
}

/** The policy for breaking changes: the project's settings, with the flags applied on top. */
export function resolveComparisonPolicy(
  { options }: Pick<Project, "options">,
  flags: PolicyFlags,
): ComparisonPolicy {
  const ignored = parsePatterns([...(options.ignore ?? []), ...(flags.ignore ?? [])]);
  return {
    // An id is printed in quotes, which a script that copies it from the output may keep.
    accept: flags.accept?.map((id) => id.replace(/^"(.*)"$/, "$1")),
    isIgnored: ignored.entries.length ? (nsid) => ignored.matches(nsid) : undefined,
    serversFirst: flags["servers-first"] ?? options["servers-first"],
  };
}
