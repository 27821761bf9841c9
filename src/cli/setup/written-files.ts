import { dirname } from "node:path";
import { readIfPresent, statOf } from "../../disk/files.js";
import { shownPath } from "../../disk/read.js";
import { writeOrFail } from "../../disk/write.js";
import { say } from "../terminal/output.js";

/** Writes the files whose text differs, and lists them. Many in one folder get one line. */
export function writeChanged(files: Map<string, string>, sources?: string): void {
  const changed = [...files].filter(([path, content]) => readIfPresent(path) !== content);
  const isNested = (path: string): boolean =>
    sources !== undefined && dirname(path).startsWith(`${sources}/`);
  const nested = changed.filter(([path]) => isNested(path)).length;
  for (const [path, content] of changed) {
    const verb = statOf(path) ? "updated" : "created";
    writeOrFail(path, content);
    if (nested <= 10 || !isNested(path)) say(shownPath(path), verb, "green");
  }
  if (sources && nested > 10) say(`${nested} sources in ${shownPath(sources)}`, "created", "green");
}
