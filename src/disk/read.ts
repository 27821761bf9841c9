import { realpathSync } from "node:fs";
import { isAbsolute, join, relative, resolve } from "node:path";
import { describeError } from "../common/describe-error.js";
import { UsageError } from "../common/errors.js";
import { isObject } from "../common/json.js";
import { encodingOf } from "../common/text.js";
import type { ParsedFile } from "../lexicon/reading/collect.js";
import { parseBytes, parseJson } from "../lexicon/reading/read.js";
import { listFiles, listRealFiles, readBytes, statOf } from "./files.js";

/** A path as messages give it: from the working folder. */
export function shownPath(path: string): string {
  const shown = relative(process.cwd(), path) || ".";
  return isAbsolute(shown) || shown.startsWith(join("..", "..", "..")) ? path : shown;
}

/** A path as it must be typed in a command. */
export function typedPath(path: string): string {
  const shown = shownPath(path);
  return /^[\w./\\:@+-]+$/.test(shown) ? shown : `'${shown.replaceAll("'", "'\\''")}'`;
}

export interface JsonFile extends ParsedFile {
  absolutePath: string;
}

export function readJsonFile(absolutePath: string): JsonFile {
  const path = shownPath(absolutePath);
  try {
    return { path, absolutePath, parsed: parseBytes(readBytes(absolutePath)) };
  } catch (error) {
    const problem = `It cannot be read: ${describeError(error)}.`;
    return { path, absolutePath, parsed: { kind: "broken", problem } };
  }
}

/** Every JSON file below a folder, each once. One that is not there has none. */
export function readJsonFolder(folder: string): JsonFile[] {
  const paths = new Map(listRealFiles(folder, ".json").map(({ path, real }) => [real, path]));
  return [...paths.values()].map(readJsonFile);
}

/** Another tool's JSON file. One that is missing or broken says nothing. */
export function readJsonObject(path: string): Record<string, unknown> {
  try {
    const bytes = readBytes(path);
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
