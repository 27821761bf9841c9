import { describeChange } from "../../checks/evolution/changes.js";
import { isRefused, type JudgedChange, type Verdict } from "../../checks/evolution/compare.js";
import { say, warn } from "./output.js";

export const POLICY_OPTIONS = {
  accept: { type: "string", multiple: true },
  ignore: { type: "string", multiple: true },
  "servers-first": { type: "boolean" },
} as const;

export const POLICY_HELP = `What counts as a break:
  --accept <id>        Allow one change, by the id printed with it. Can be repeated
  --ignore <pattern>   Let drafts change freely, such as 'com.example.temp.*'. Can be repeated
  --servers-first      You deploy the only server first: allow looser requests, stronger responses`;

export function warnOfUnmatched({ unmatched }: Verdict): void {
  for (const id of unmatched) warn(`--accept ${id} matches no change, and can be removed.`);
}

export function printChanges(changes: JudgedChange[]): void {
  for (const change of changes) {
    const text = describeChange(change);
    if (isRefused(change)) say(`${text}\n  To allow it: --accept ${change.id}\n`, "break:", "red");
    else say(`${text}\n`, change.accepted ? "accepted:" : "notice:", "yellow");
  }
}
