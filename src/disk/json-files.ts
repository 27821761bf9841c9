import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { describeError } from "../common/describe-error.js";
import { UsageError, UserError } from "../common/errors.js";
import { isObject } from "../common/json.js";
import { detectEncoding } from "../common/text.js";
import type { ParsedFile } from "../lexicon/parsing/collect-documents.js";
import { parseJson, parseLexiconBytes } from "../lexicon/parsing/parse-lexicon.js";
import { toDisplayPath } from "./paths.js";
import { listFiles, listFilesWithRealPaths, readBytes, tryStat } from "./tracked-fs.js";

export interface JsonFile extends ParsedFile {
  absolutePath: string;
}

export function readJsonFile(absolutePath: string): JsonFile {
  const path = toDisplayPath(absolutePath);
  try {
    return { path, absolutePath, parsed: parseLexiconBytes(readBytes(absolutePath)) };
  } catch (error) {
    const cause = error instanceof UserError ? (error.cause ?? error) : error;
    const message = `It cannot be read: ${describeError(cause)}.`;
    return { path, absolutePath, parsed: { kind: "broken", error: message } };
  }
}

/** Reads every JSON file below a folder, each once. A missing folder has no files. */
export function readJsonFolder(folder: string): JsonFile[] {
  const paths = new Map(
    listFilesWithRealPaths(folder, ".json").map(({ path, realPath: real }) => [real, path]),
  );
  return [...paths.values()].map(readJsonFile);
}

/** Reads another tool's JSON file. Returns an empty object if it is missing or invalid. */
export function readJsonObject(path: string): Record<string, unknown> {
  try {
    const bytes = readBytes(path);
    const value = parseJson(new TextDecoder(detectEncoding(bytes)).decode(bytes));
    return isObject(value) ? value : {};
  } catch {
    return {};
  }
}

/** Expands files and folders to a list of files, without duplicates. Folders contribute their JSON files. */
export function expandJsonPaths(inputs: string[]): string[] {
  const paths = inputs.flatMap((input) => {
    const stats = tryStat(input);
    if (!stats) throw new UsageError(`There is no file or folder ${input}.`);
    return stats.isDirectory() ? listFiles(resolve(input), ".json") : [resolve(input)];
  });
  const getIdentity = (path: string): string =>
    tryStat(path)?.isFile() ? realpathSync(path) : path;
  return [...new Map(paths.map((path) => [getIdentity(path), path])).values()];
}
