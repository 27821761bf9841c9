/** The build cache, in node_modules/.cache. This module runs before anything else, so it imports very little. */

import { join } from "node:path";
import { digestOf } from "../../../disk/digest.js";
import {
  factsOf,
  foldersUp,
  kindOfFile,
  listRealFiles,
  readBytes,
  readIfPresent,
  resolveLinks,
  statOf,
} from "../../../disk/files.js";

export const CACHE_VERSION = 1;

export type Transcript = [stream: "stdout" | "stderr", text: string][];

/** What a build read from the disk and the environment: for each probe, its arguments and results. */
export type Facts = Record<keyof typeof PROBES, [subject: string, result: string][]>;

export interface StoredBuild {
  version: typeof CACHE_VERSION;
  /** The `cacheKey` of the command. These members are stored, so their names must not change. */
  circumstances: string;
  facts: Facts;
  transcript: Transcript;
  exitCode: 0 | 1 | 2;
}

export const digestOfList = (files: Iterable<string>): string =>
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
  kind: (path: string): string => kindOfFile(statOf(path)),
  listing: emptyOnError((subject) => {
    const { folder, extension } = parseListing(subject);
    return digestOfList(listRealFiles(folder, extension).flatMap(factsOf));
  }),
  content: emptyOnError((path) => digestOf(readBytes(path))),
  realPath: (path: string): string => shortRealPath(path, emptyOnError(resolveLinks)(path)),
};

/** Most paths are real already, and need not be stored twice. */
export const shortRealPath = (path: string, real: string): string =>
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
export function cachePathFor(args: string[]): string | undefined {
  const installRoot = foldersUp(process.cwd()).find((folder) =>
    statOf(join(folder, "node_modules")),
  );
  const name = digestOf(JSON.stringify([args, process.cwd()]));
  return (
    installRoot && join(installRoot, "node_modules", ".cache", "typespec-lexicon", `build-${name}`)
  );
}

/** The file's first line is the hash of the JSON on its second line. */
function readCachedBuild(args: string[]): StoredBuild | undefined {
  try {
    const [digest, json = ""] = readIfPresent(cachePathFor(args) ?? "")?.split("\n") ?? [];
    const stored = digest === digestOf(json) ? (JSON.parse(json) as StoredBuild) : undefined;
    return stored?.version === CACHE_VERSION ? stored : undefined;
  } catch {
    return undefined;
  }
}

/** Returns the cached build if running the command again would have the same result. */
export function findUnchangedBuild(args: string[]): StoredBuild | undefined {
  const stored = readCachedBuild(args);
  try {
    return stored?.circumstances === cacheKey(args) && stillHold(stored.facts) ? stored : undefined;
  } catch {
    return undefined;
  }
}

export function stillHold(snapshot: Facts): boolean {
  const isUnchanged = (probe: keyof typeof PROBES): boolean =>
    snapshot[probe].every(([subject, result]) => PROBES[probe](subject) === result);
  return (Object.keys(PROBES) as (keyof typeof PROBES)[]).every(isUnchanged);
}
