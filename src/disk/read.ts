import { readdirSync, readFileSync, realpathSync, statSync, type Stats } from "node:fs";
import { isAbsolute, join, relative, resolve } from "node:path";
import { UsageError } from "../failure.js";
import type { ParsedFile } from "../lexicon/collect.js";
import { isObject } from "../lexicon/json.js";
import { parseBytes, parseJson } from "../lexicon/read.js";
import { encodingOf } from "../lexicon/text.js";
import { causeOf } from "./errors.js";

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function readIfPresent(path: string): string | undefined {
  return statOf(path)?.isFile() ? readFileSync(path, "utf8") : undefined;
}

/** A path as messages give it: from the working folder. */
export function shownPath(path: string): string {
  const shown = relative(process.cwd(), path) || ".";
  return isAbsolute(shown) || shown.startsWith(join("..", "..", "..")) ? path : shown;
}

export function isSkippedName(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}

/** The files below a folder with an extension, in a fixed order. Links are followed once. */
export function listFiles(folder: string, extension: string, seen = new Set<string>()): string[] {
  const real = realpathSync.native(folder);
  if (seen.has(real)) return [];
  seen.add(real);
  const entries = readdirSync(folder, { withFileTypes: true });
  return entries
    .filter(({ name }) => !isSkippedName(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      const kind = entry.isSymbolicLink() ? statOf(path) : entry;
      if (kind?.isDirectory()) return listFiles(path, extension, seen);
      // A link to nothing is listed, so that reading it reports it.
      return entry.name.toLowerCase().endsWith(extension) && (!kind || kind.isFile()) ? [path] : [];
    });
}

export interface JsonFile extends ParsedFile {
  absolutePath: string;
}

export function readJsonFile(absolutePath: string): JsonFile {
  const path = shownPath(absolutePath);
  try {
    return { path, absolutePath, parsed: parseBytes(readFileSync(absolutePath)) };
  } catch (error) {
    const problem = `It cannot be read: ${causeOf(error)}.`;
    return { path, absolutePath, parsed: { kind: "broken", problem } };
  }
}

/** Every JSON file below a folder. One that is not there has none. */
export function readJsonFolder(folder: string): JsonFile[] {
  return statOf(folder) ? listFiles(folder, ".json").map(readJsonFile) : [];
}

/** Another tool's JSON file. One that is missing or broken says nothing. */
export function readJsonObject(path: string): Record<string, unknown> {
  try {
    const bytes = readFileSync(path);
    const value = parseJson(new TextDecoder(encodingOf(bytes)).decode(bytes));
    return isObject(value) ? value : {};
  } catch {
    return {};
  }
}

/** The files that are named, and the JSON in the folders that are. Each is listed once. */
export function filesIn(inputs: string[]): string[] {
  const paths = inputs.flatMap((input) => {
    const stats = statOf(input);
    if (!stats) throw new UsageError(`There is no file or folder ${input}.`);
    return stats.isDirectory() ? listFiles(resolve(input), ".json") : [resolve(input)];
  });
  const identity = (path: string): string => (statOf(path)?.isFile() ? realpathSync(path) : path);
  return [...new Map(paths.map((path) => [identity(path), path])).values()];
}

/** @param path Relative to a folder. */
export function isOutside(path: string): boolean {
  return isAbsolute(path) || path.split(/[\\/]/)[0] === "..";
}
