import { dirname } from "node:path";
import { toDisplayPath } from "../disk/paths.js";
import { readIfPresent, tryStat } from "../disk/tracked-fs.js";
import { applyWritePlan } from "../disk/write/index.js";
import type { WritePlan } from "../disk/write/write-plan.js";
import { printBackupNote } from "./terminal/backup-note.js";
import { print } from "./terminal/output.js";

const MAX_SOURCES_LISTED = 10;

/** Writes the files whose text differs, and lists them. Many files below `sourcesFolder` are listed in one line. */
export function writeChangedFiles(plan: WritePlan, sourcesFolder?: string): void {
  const writes = plan.writes.filter(({ path, content }) => readIfPresent(path) !== content);
  const isNested = (path: string): boolean =>
    sourcesFolder !== undefined && dirname(path).startsWith(`${sourcesFolder}/`);
  const nestedCount = writes.filter(({ path }) => isNested(path)).length;
  const isSummarized = nestedCount > MAX_SOURCES_LISTED;
  const listed = writes
    .filter(({ path }) => !isSummarized || !isNested(path))
    .map(({ path }) => ({ path, verb: tryStat(path) ? "updated" : "created" }));
  applyWritePlan({ ...plan, writes }, printBackupNote);
  for (const { path, verb } of listed) print(toDisplayPath(path), verb, "green");
  if (sourcesFolder && isSummarized)
    print(`${nestedCount} sources in ${toDisplayPath(sourcesFolder)}`, "created", "green");
}
