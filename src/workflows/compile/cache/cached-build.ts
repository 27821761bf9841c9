/** The build cache, in node_modules/.cache. This module runs before anything else, so it imports very little. */

import { join } from "node:path";
import { digestOf } from "../../../disk/digest.js";
import {
  getFileKind,
  listFilesWithRealPaths,
  listFoldersUpToRoot,
  readBytes,
  readIfPresent,
  resolveLinks,
  toListingEntries,
  tryStat,
} from "../../../disk/tracked-fs.js";

export const CACHE_VERSION = 1;

export type Transcript = [stream: "stdout" | "stderr", text: string][];

/** What a build read from the disk and the environment: for each probe, its arguments and results. */
export type InputSnapshot = Record<keyof typeof PROBES, [subject: string, result: string][]>;

export interface CachedBuild {
  version: typeof CACHE_VERSION;
  /** The `cacheKey` of the command. These members are stored, so their names must not change. */
  circumstances: string;
  facts: InputSnapshot;
  transcript: Transcript;
  exitCode: 0 | 1 | 2;
}

export const hashFileList = (files: Iterable<string>): string =>
  digestOf([...new Set(files)].sort().join("\0"));

function emptyOnError(probe: (subject: string) => string): (subject: string) => string {
  return (subject) => {
    try {
      return probe(subject);
    } catch {
      return "";
    }
  };
}

/** The subject of a listing is `<extension> <folder>`. */
export function parseListing(subject: string): { extension: string; folder: string } {
  const space = subject.indexOf(" ");
  return { extension: subject.slice(0, space), folder: subject.slice(space + 1) };
}

/** Each probe reads the current state of one kind of input. None of them uses timestamps. */
export const PROBES = {
  variable: (name: string): string => digestOf(JSON.stringify([process.env[name]])),
  kind: (path: string): string => getFileKind(tryStat(path)),
  listing: emptyOnError((subject) => {
    const { folder, extension } = parseListing(subject);
    return hashFileList(listFilesWithRealPaths(folder, extension).flatMap(toListingEntries));
  }),
  content: emptyOnError((path) => digestOf(readBytes(path))),
  realPath: (path: string): string => compactRealPath(path, emptyOnError(resolveLinks)(path)),
};

/** Most paths are real already, and need not be stored twice. */
export const compactRealPath = (path: string, real: string): string =>
  real === path ? "" : `>${real}`;

/**
 * Hashes everything except files that a build's output depends on: the command, this copy of the package and the
 * terminal.
 */
export function cacheKey(args: string[]): string {
  const variables = Object.entries(process.env).filter(([name]) =>
    /^(TYPESPEC_.*|NO_COLOR|FORCE_COLOR|TERM|CI)$/.test(name),
  );
  return digestOf(
    JSON.stringify([
      args,
      process.cwd(),
      import.meta.url,
      process.version,
      process.stdout.isTTY,
      process.stderr.isTTY,
      variables.sort(),
    ]),
  );
}

/** Returns undefined if there is no node_modules folder. */
export function getCachePath(args: string[]): string | undefined {
  const installRoot = listFoldersUpToRoot(process.cwd()).find((folder) =>
    tryStat(join(folder, "node_modules")),
  );
  const name = digestOf(JSON.stringify([args, process.cwd()]));
  return (
    installRoot && join(installRoot, "node_modules", ".cache", "typespec-lexicon", `build-${name}`)
  );
}

/** The file's first line is the hash of the JSON on its second line. */
function readCachedBuild(args: string[]): CachedBuild | undefined {
  try {
    const [digest, json = ""] = readIfPresent(getCachePath(args) ?? "")?.split("\n") ?? [];
    const stored = digest === digestOf(json) ? (JSON.parse(json) as CachedBuild) : undefined;
    return stored?.version === CACHE_VERSION ? stored : undefined;
  } catch {
    return undefined;
  }
}

/** Returns the cached build if running the command again would have the same result. */
export function findUnchangedBuild(args: string[]): CachedBuild | undefined {
  const stored = readCachedBuild(args);
  try {
    return stored?.circumstances === cacheKey(args) && isSnapshotCurrent(stored.facts)
      ? stored
      : undefined;
  } catch {
    return undefined;
  }
}

export function isSnapshotCurrent(snapshot: InputSnapshot): boolean {
  const isUnchanged = (probe: keyof typeof PROBES): boolean =>
    snapshot[probe].every(([subject, result]) => PROBES[probe](subject) === result);
  return (Object.keys(PROBES) as (keyof typeof PROBES)[]).every(isUnchanged);
}
