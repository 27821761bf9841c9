import { dirname } from "node:path";
import { readIfPresent, statOf } from "../disk/files.js";
import { shownPath } from "../disk/read.js";
import { applyWritePlan } from "../disk/write/index.js";
import type { WritePlan } from "../disk/write/plan.js";
import { tellOfCopy } from "./terminal/copies.js";
import { say } from "./terminal/output.js";

const MAX_SOURCES_LISTED = 10;

/** Writes the files whose text differs, and lists them. Many files below `sourcesFolder` are listed in one line. */
export function writeChanged(plan: WritePlan, sourcesFolder?: string): void {
  const writes = plan.writes.filter(({ path, content }) => readIfPresent(path) !== content);
  const isNested = (path: string): boolean =>
    sourcesFolder !== undefined && dirname(path).startsWith(`${sourcesFolder}/`);
  const nestedCount = writes.filter(({ path }) => isNested(path)).length;
  const isSummarized = nestedCount > MAX_SOURCES_LISTED;
  const listed = writes
    .filter(({ path }) => !isSummarized || !isNested(path))
    .map(({ path }) => ({ path, verb: statOf(path) ? "updated" : "created" }));
  applyWritePlan({ ...plan, writes }, tellOfCopy);
  for (const { path, verb } of listed) say(shownPath(path), verb, "green");
  if (sourcesFolder && isSummarized)
    say(`${nestedCount} sources in ${shownPath(sourcesFolder)}`, "created", "green");
}
