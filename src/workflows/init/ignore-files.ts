import { dirname, join } from "node:path";
import { readIfPresent, statOf } from "../../disk/files.js";
import type { Write } from "../../disk/write/plan.js";

/** Ignores node_modules in a new package, and un-ignores our tarball, since `*.tgz` is often ignored. */
export function planIgnoring(
  root: string,
  manifestPath: string,
  tarball: string | undefined,
): Write[] {
  return [
    ...(statOf(manifestPath)
      ? []
      : planAddedLine(root, "node_modules/", /^(\/|\*\*\/)?node_modules\/?\*?\s*$/m)),
    ...(tarball === undefined ? [] : planAddedLine(dirname(tarball), "!*.tgz", /^!\*\.tgz\s*$/m)),
  ];
}

function planAddedLine(folder: string, line: string, existingPattern: RegExp): Write[] {
  const path = join(folder, ".gitignore");
  const text = readIfPresent(path) ?? "";
  if (existingPattern.test(text)) return [];
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  return [
    { path, content: text.replace(/[^\n]$/, `$&${newline}`) + line + newline, isUserFile: true },
  ];
}
