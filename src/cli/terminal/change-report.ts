import { describeChange, type Change } from "../../lexicon/evolution/changes.js";
import { say, warn } from "./output.js";

export interface Judged extends Change {
  accepted: boolean;
}

/** Marks the breaks that `--accept` names. */
export function judge(changes: Change[], accept: string[] = []): Judged[] {
  for (const id of accept.filter((each) => !changes.some((change) => change.id === each))) {
    warn(`--accept ${id} matches no change, and can be removed.`);
  }
  return changes.map((change) => ({ ...change, accepted: accept.includes(change.id) }));
}

export function isRefused({ severity, accepted }: Judged): boolean {
  return severity === "break" && !accepted;
}

export function printChanges(changes: Judged[]): void {
  for (const change of changes) {
    const text = describeChange(change);
    if (isRefused(change)) say(`${text}\n  To allow it: --accept ${change.id}\n`, "break:", "red");
    else say(`${text}\n`, change.accepted ? "accepted:" : "notice:", "yellow");
  }
}
