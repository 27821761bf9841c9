import { describeChange } from "../../checks/evolution/changes.js";
import {
  isUnacceptedBreak,
  type CheckedChange,
  type ComparisonResult,
} from "../../checks/evolution/compare-versions.js";
import { toShellArgument } from "../../disk/paths.js";
import { print, printWarning } from "./output.js";

export const POLICY_OPTIONS = {
  accept: { type: "string", multiple: true },
  ignore: { type: "string", multiple: true },
  "servers-first": { type: "boolean" },
} as const;

export const POLICY_HELP = `What counts as a break:
  --accept <id>        Allow one change, by the id printed with it. Can be repeated
  --ignore <pattern>   Let drafts change freely, such as 'com.example.temp.*'. Can be repeated
  --servers-first      You deploy the only server first: allow looser requests, stronger responses`;

export function warnAboutUnusedAccepts({ unmatched }: ComparisonResult): void {
  for (const id of unmatched) printWarning(`--accept ${id} matches no change, and can be removed.`);
}

export function printChanges(changes: CheckedChange[]): void {
  for (const change of changes) {
    const text = describeChange(change);
    if (isUnacceptedBreak(change))
      print(`${text}\n  To allow it: --accept ${toShellArgument(change.id)}\n`, "break:", "red");
    else print(`${text}\n`, change.accepted ? "accepted:" : "notice:", "yellow");
  }
}
