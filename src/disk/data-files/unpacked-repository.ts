/** Reads a repository as goat unpacks it: `_commit.json`, and `<collection>/<key>.json` for each record. */

import { readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isNsid } from "../../lexicon/refs.js";
import { readJsonObject } from "../json-files.js";
import { listFiles, tryStat } from "../tracked-fs.js";

const COMMIT_FILE = "_commit.json";

export const isCommitFile = (path: string): boolean =>
  basename(path) === COMMIT_FILE && !getUnpackedRecordUri(path);

/** Lists the data files below a folder. */
export function listDataFiles(folder: string): string[] {
  const files = listFiles(folder, "").filter((path) => /\.(json|jsonl|ndjson|car)$/i.test(path));
  const repositories = files.filter((path) => basename(path) === COMMIT_FILE).map(dirname);
  const collections = [
    ...repositories.flatMap((each) =>
      readdirSync(each)
        .filter(isNsid)
        .map((name) => join(each, name)),
    ),
    ...(tryStat(join(folder, "..", COMMIT_FILE)) ? [folder] : []),
  ].filter((path) => tryStat(path)?.isDirectory());
  // A record key may start with a dot, and listFiles skips such names.
  const hidden = collections.flatMap((each) =>
    readdirSync(each)
      .filter((name) => /^\..*\.json$/.test(name))
      .map((name) => join(each, name)),
  );
  return [...files.filter((path) => !isCommitFile(path)), ...hidden];
}

let cachedDid: { folder: string; did: unknown } | undefined;

/** Returns the AT-URI that a file's path implies. */
export function getUnpackedRecordUri(path: string): string | undefined {
  const folder = dirname(resolve(path));
  if (!isNsid(basename(folder)) || !path.endsWith(".json")) return undefined;
  if (cachedDid?.folder !== folder)
    cachedDid = { folder, did: readJsonObject(join(dirname(folder), COMMIT_FILE)).did };
  return typeof cachedDid.did === "string"
    ? `at://${cachedDid.did}/${basename(folder)}/${basename(path, ".json")}`
    : undefined;
}
