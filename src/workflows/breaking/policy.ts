import type { Policy } from "../../checks/evolution/compare.js";
import { parsePatterns, type Project } from "../../project/project.js";

export interface PolicyFlags {
  accept?: string[];
  ignore?: string[];
  "servers-first"?: boolean;
}

/** The policy for breaking changes: the project's settings, with the flags applied on top. */
export function policyOf({ options }: Pick<Project, "options">, flags: PolicyFlags): Policy {
  const ignored = parsePatterns([...(options.ignore ?? []), ...(flags.ignore ?? [])]);
  return {
    accept: flags.accept,
    isIgnored: ignored.written.length ? (nsid) => ignored.owns(nsid) : undefined,
    serversFirst: flags["servers-first"] ?? options["servers-first"],
  };
}
