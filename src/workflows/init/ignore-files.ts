import { dirname, join } from "node:path";
import { readIfPresent, statOf } from "../../disk/files.js";
import type { Write } from "../../disk/write/plan.js";

/** Keeps node_modules out of git where the package is new, and a tarball in it, though `*.tgz` is often ignored. */
export function planIgnoring(root: string, manifest: string, tarball: string | undefined): Write[] {
  return [
    ...(statOf(manifest)
      ? []
      : withLine(root, "node_modules/", /^(\/|\*\*\/)?node_modules\/?\*?\s*$/m)),
    ...(tarball === undefined ? [] : withLine(dirname(tarball), "!*.tgz", /^!\*\.tgz\s*$/m)),
  ];
}

function withLine(folder: string, line: string, present: RegExp): Write[] {
  const path = join(folder, ".gitignore");
  const text = readIfPresent(path) ?? "";
  if (present.test(text)) return [];
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  return [
    { path, content: text.replace(/[^\n]$/, `$&${newline}`) + line + newline, isUserFile: true },
  ];
}
