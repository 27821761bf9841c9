import { realpathSync } from "node:fs";
import { isAbsolute, join, relative, resolve } from "node:path";
import { describeError } from "../common/describe-error.js";
import { UsageError } from "../common/errors.js";
import { isObject } from "../common/json.js";
import { encodingOf } from "../common/text.js";
import type { ParsedFile } from "../lexicon/reading/collect.js";
import { parseBytes, parseJson } from "../lexicon/reading/read.js";
import { listFiles, listRealFiles, readBytes, statOf } from "./files.js";

/** Formats a path for messages: relative to the working directory, unless it is far outside it. */
export function shownPath(path: string): string {
  const text = relative(process.cwd(), path) || ".";
  return isAbsolute(text) || text.startsWith(join("..", "..", "..")) ? path : text;
}

/** Formats a path for use in a shell command, with quotes if it needs them. */
export function typedPath(path: string): string {
  const text = shownPath(path);
  return /^[\w./\\:@+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export interface JsonFile extends ParsedFile {
  absolutePath: string;
}

export function readJsonFile(absolutePath: string): JsonFile {
  const path = shownPath(absolutePath);
  try {
    return { path, absolutePath, parsed: parseBytes(readBytes(absolutePath)) };
  } catch (error) {
    const message = `It cannot be read: ${describeError(error)}.`;
    return { path, absolutePath, parsed: { kind: "broken", problem: message } };
  }
}

/** Reads every JSON file below a folder, each once. A missing folder has no files. */
export function readJsonFolder(folder: string): JsonFile[] {
  const paths = new Map(listRealFiles(folder, ".json").map(({ path, real }) => [real, path]));
  return [...paths.values()].map(readJsonFile);
}

/** Reads another tool's JSON file. Returns an empty object if it is missing or invalid. */
export function readJsonObject(path: string): Record<string, unknown> {
  try {
    const bytes = readBytes(path);
    const value = parseJson(new TextDecoder(encodingOf(bytes)).decode(bytes));
    return isObject(value) ? value : {};
  } catch {
    return {};
  }
}

/** Expands files and folders to a list of files, without duplicates. Folders contribute their JSON files. */
export function filesIn(inputs: string[]): string[] {
  const paths = inputs.flatMap((input) => {
    const stats = statOf(input);
    if (!stats) throw new UsageError(`There is no file or folder ${input}.`);
    return stats.isDirectory() ? listFiles(resolve(input), ".json") : [resolve(input)];
  });
  const getIdentity = (path: string): string =>
    statOf(path)?.isFile() ? realpathSync(path) : path;
  return [...new Map(paths.map((path) => [getIdentity(path), path])).values()];
}

/** Whether a relative path leads out of the folder that it is relative to. */
export function isOutside(path: string): boolean {
  return isAbsolute(path) || path.split(/[\\/]/)[0] === "..";
}
