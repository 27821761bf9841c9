/** A repository as goat unpacks it: `_commit.json`, and `<collection>/<key>.json` for each record. */

import { readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isNsid } from "../../lexicon/refs.js";
import { listFiles, statOf } from "../files.js";
import { readJsonObject } from "../read.js";

const COMMIT = "_commit.json";

export const isCommitFile = (path: string): boolean =>
  basename(path) === COMMIT && !uriOfUnpacked(path);

/** The files of data below a folder. */
export function dataFilesIn(folder: string): string[] {
  const files = listFiles(folder, "").filter((path) => /\.(json|jsonl|ndjson|car)$/i.test(path));
  const repositories = files.filter((path) => basename(path) === COMMIT).map(dirname);
  const collections = [
    ...repositories.flatMap((each) =>
      readdirSync(each)
        .filter(isNsid)
        .map((name) => join(each, name)),
    ),
    ...(statOf(join(folder, "..", COMMIT)) ? [folder] : []),
  ].filter((path) => statOf(path)?.isDirectory());
  // A record key may start with a dot, which elsewhere hides a file.
  const hidden = collections.flatMap((each) =>
    readdirSync(each)
      .filter((name) => /^\..*\.json$/.test(name))
      .map((name) => join(each, name)),
  );
  return [...files.filter((path) => !isCommitFile(path)), ...hidden];
}

let last: { folder: string; did: unknown } | undefined;

/** The AT-URI that a file's place gives it. */
export function uriOfUnpacked(path: string): string | undefined {
  const folder = dirname(resolve(path));
  if (!isNsid(basename(folder)) || !path.endsWith(".json")) return undefined;
  if (last?.folder !== folder)
    last = { folder, did: readJsonObject(join(dirname(folder), COMMIT)).did };
  return typeof last.did === "string"
    ? `at://${last.did}/${basename(folder)}/${basename(path, ".json")}`
    : undefined;
}
