import { lstatSync } from "node:fs";
import { isSkippedName, tryReadDir, tryStat } from "../disk/tracked-fs.js";
import { NsidPatterns } from "../lexicon/nsid-patterns.js";

/**
 * Expands `*`, `?` and `**` in a path, since cmd.exe and PowerShell do not. An argument stays as it is if it
 * is an NSID pattern, names an existing file, or matches nothing.
 */
export function expandWildcards(arg: string): string[] {
  if (!/[*?]/.test(arg) || NsidPatterns.isValid(arg) || tryStat(arg)) return [arg];
  const segments = arg.split(process.platform === "win32" ? /[\\/]/ : "/");
  const matches = matchSegments("", segments).filter((path) => tryStat(path));
  return matches.length > 0 ? [...new Set(matches)].sort() : [arg];
}

/** @param prefix The folder matched so far. It is empty, or ends in a slash. */
function matchSegments(prefix: string, [segment = "", ...rest]: string[]): string[] {
  const descend = (name: string): string[] =>
    rest.length > 0 ? matchSegments(`${prefix}${name}/`, rest) : [prefix + name];
  if (!/[*?]/.test(segment)) return descend(segment);

  if (segment === "**" && rest.length > 0) {
    const deeper = listSubfolders(prefix || ".").flatMap((name) =>
      matchSegments(`${prefix}${name}/`, [segment, ...rest]),
    );
    return [...matchSegments(prefix, rest), ...deeper];
  }
  const pattern = toRegExp(segment);
  return tryReadDir(prefix || ".")
    .filter((name) => pattern.test(name) && (segment.startsWith(".") || !name.startsWith(".")))
    .flatMap(descend);
}

/** Links are not followed, since they may form a loop. */
function listSubfolders(folder: string): string[] {
  return tryReadDir(folder).filter(
    (name) =>
      !isSkippedName(name) &&
      lstatSync(`${folder}/${name}`, { throwIfNoEntry: false })?.isDirectory(),
  );
}

function toRegExp(segment: string): RegExp {
  const source = segment
    .replace(/[\\^$.+()[\]{}|]/g, "\\$&")
    .replace(/\*+/g, ".*")
    .replaceAll("?", ".");
  return new RegExp(`^${source}$`, process.platform === "win32" ? "isu" : "su");
}
