import { dirname } from "node:path";
import { readIfPresent, statOf } from "../disk/files.js";
import { shownPath } from "../disk/read.js";
import { applyWritePlan } from "../disk/write/index.js";
import type { WritePlan } from "../disk/write/plan.js";
import { tellOfCopy } from "./terminal/copies.js";
import { say } from "./terminal/output.js";

/** Writes the files whose text differs, and lists them. Many in one folder get one line. */
export function writeChanged(plan: WritePlan, sources?: string): void {
  const writes = plan.writes.filter(({ path, content }) => readIfPresent(path) !== content);
  const isNested = (path: string): boolean =>
    sources !== undefined && dirname(path).startsWith(`${sources}/`);
  const nested = writes.filter(({ path }) => isNested(path)).length;
  const listed = writes
    .filter(({ path }) => nested <= 10 || !isNested(path))
    .map(({ path }) => ({ path, verb: statOf(path) ? "updated" : "created" }));
  applyWritePlan({ ...plan, writes }, tellOfCopy);
  for (const { path, verb } of listed) say(shownPath(path), verb, "green");
  if (sources && nested > 10) say(`${nested} sources in ${shownPath(sources)}`, "created", "green");
}
