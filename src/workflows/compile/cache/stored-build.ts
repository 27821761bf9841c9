/** The last build's record, in node_modules/.cache. This runs first of all, so it loads next to nothing. */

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

/** What a build saw of the disk: for each probe, what it was asked about and what it gave. */
export type Facts = Record<keyof typeof PROBES, [subject: string, answer: string][]>;

export interface StoredBuild {
  version: typeof CACHE_VERSION;
  circumstances: string;
  facts: Facts;
  transcript: Transcript;
  exitCode: 0 | 1 | 2;
}

export const digestOfList = (files: Iterable<string>): string =>
  digestOf([...new Set(files)].sort().join("\0"));

function orNothing(ask: (subject: string) => string): (subject: string) => string {
  return (subject) => {
    try {
      return ask(subject);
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

/** None looks at a time. */
export const PROBES = {
  variable: (name: string): string => digestOf(JSON.stringify([process.env[name]])),
  kind: (path: string): string => kindOfFile(statOf(path)),
  listing: orNothing((subject) => {
    const { folder, extension } = parseListing(subject);
    return digestOfList(listRealFiles(folder, extension).flatMap(factsOf));
  }),
  content: orNothing((path) => digestOf(readBytes(path))),
  realPath: (path: string): string => shortRealPath(path, orNothing(resolveLinks)(path)),
};

/** Most paths are real already, and need not be stored twice. */
export const shortRealPath = (path: string, real: string): string =>
  real === path ? "" : `>${real}`;

/** All but files that a build's output depends on: the call, this copy of the package, and the terminal. */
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

/** Undefined where nothing is installed. */
export function cachePathFor(args: string[]): string | undefined {
  const home = foldersUp(process.cwd()).find((folder) => statOf(join(folder, "node_modules")));
  const name = digestOf(JSON.stringify([args, process.cwd()]));
  return home && join(home, "node_modules", ".cache", "typespec-lexicon", `build-${name}`);
}

/** The file is the digest of its JSON, and then that. */
function readStoredBuild(args: string[]): StoredBuild | undefined {
  try {
    const [digest, json = ""] = readIfPresent(cachePathFor(args) ?? "")?.split("\n") ?? [];
    const stored = digest === digestOf(json) ? (JSON.parse(json) as StoredBuild) : undefined;
    return stored?.version === CACHE_VERSION ? stored : undefined;
  } catch {
    return undefined;
  }
}

/** The stored build, if this one would do just the same. */
export function findUnchangedBuild(args: string[]): StoredBuild | undefined {
  const stored = readStoredBuild(args);
  try {
    return stored?.circumstances === cacheKey(args) && stillHold(stored.facts) ? stored : undefined;
  } catch {
    return undefined;
  }
}

export function stillHold(facts: Facts): boolean {
  const holds = (probe: keyof typeof PROBES): boolean =>
    facts[probe].every(([subject, answer]) => PROBES[probe](subject) === answer);
  return (Object.keys(PROBES) as (keyof typeof PROBES)[]).every(holds);
}
