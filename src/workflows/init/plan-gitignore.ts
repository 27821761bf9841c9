import { dirname, join } from "node:path";
import { readIfPresent, tryStat } from "../../disk/tracked-fs.js";
import type { FileWrite } from "../../disk/write/write-plan.js";

/** Ignores node_modules in a new package, and un-ignores our tarball, since `*.tgz` is often ignored. */
export function planGitignore(
  root: string,
  manifestPath: string,
  tarball: string | undefined,
): FileWrite[] {
  return [
    ...(tryStat(manifestPath)
      ? []
      : planAddedLine(root, "node_modules/", /^(\/|\*\*\/)?node_modules\/?\*?\s*$/m)),
    ...(tarball === undefined ? [] : planAddedLine(dirname(tarball), "!*.tgz", /^!\*\.tgz\s*$/m)),
  ];
}

function planAddedLine(folder: string, line: string, existingPattern: RegExp): FileWrite[] {
  const path = join(folder, ".gitignore");
  const text = readIfPresent(path) ?? "";
  if (existingPattern.test(text)) return [];
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  return [
    { path, content: text.replace(/[^\n]$/, `$&${newline}`) + line + newline, isUserFile: true },
  ];
}
