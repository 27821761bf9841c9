import { isObject, objectAt } from "../common/json.js";
import { toUnixNewlines } from "../common/text.js";
import { digestOf } from "../disk/digest.js";
import { recordFileChange } from "../disk/file-access-log.js";
import { resolveLinksIfExists, tryStat } from "../disk/tracked-fs.js";
import { StateStore } from "../disk/write/state-files.js";
import type { LexiconDocument } from "../lexicon/types.js";

/** The record of the last build into a folder on this machine. */
export interface LastBuild {
  /** The hash of each source, by path. Empty if the JSON does not come from a single build. */
  sources: Map<string, string>;
  documents: Map<string, LexiconDocument>;
  /**
   * What the sources produced before a JSON edit was imported into them. If they produce that again, the import
   * was reverted and only the JSON has the edit.
   */
  beforeImport: Map<string, LexiconDocument>;
}

interface BuildLocation {
  root: string;
  folder: string;
}

function locateRecord({ root, folder }: BuildLocation): { records: StateStore; name: string } {
  const records = new StateStore(root);
  return { records, name: `built-${digestOf(records.toStoredPath(resolveLinksIfExists(folder)))}` };
}

export function readLastBuild(location: BuildLocation): (LastBuild & { time: number }) | undefined {
  const { records, name } = locateRecord(location);
  const stored = records.read(name);
  if (!stored) return undefined;
  const sources = Object.entries(objectAt(stored, "sources") ?? {});
  const readDocuments = (key: string): Map<string, LexiconDocument> =>
    new Map(
      Object.entries(objectAt(stored, key) ?? {}).filter(([, each]) => isObject(each)) as [
        string,
        LexiconDocument,
      ][],
    );
  return {
    sources: new Map(
      sources.map(([path, digest]) => [records.fromStoredPath(path), String(digest)]),
    ),
    documents: readDocuments("documents"),
    beforeImport: readDocuments("beforeImport"),
    time: tryStat(records.getFilePath(name))?.mtimeMs ?? 0,
  };
}

/** Ignores whitespace and ordinary comments, which cannot affect the output. Doc comments and strings count. */
export function hashSource(text: string): string {
  const tokens =
    /("""[^]*?"""|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|\/\*\*[^]*?\*\/)|(?:\/\/.*|\/\*(?!\*)[^]*?\*\/|\s)+/g;
  return digestOf(toUnixNewlines(text).replace(tokens, "$1"));
}

export function saveLastBuild(
  location: BuildLocation,
  { sources, documents, beforeImport }: LastBuild,
): void {
  const { records, name } = locateRecord(location);
  const text = records.write(name, {
    sources: Object.fromEntries(
      [...sources].map(([path, digest]) => [records.toStoredPath(path), digest]),
    ),
    documents: Object.fromEntries(documents),
    beforeImport: Object.fromEntries(beforeImport),
  });
  // A cache hit does not save this record, so the cache is valid only while the record is unchanged.
  if (text !== undefined) recordFileChange(records.getFilePath(name), text);
}

/** Records that the sources now produce `documents` instead of `replaced`, although no build has run. */
export function amendLastBuild(
  location: BuildLocation,
  documents: LexiconDocument[],
  replaced: LexiconDocument[] = [],
): void {
  if (documents.length === 0) return;
  const last = readLastBuild(location);
  const toEntries = (list: LexiconDocument[]): [string, LexiconDocument][] =>
    list.map((each) => [each.id, each]);
  saveLastBuild(location, {
    sources: new Map(),
    documents: new Map([...(last?.documents ?? []), ...toEntries(documents)]),
    beforeImport: new Map([...(last?.beforeImport ?? []), ...toEntries(replaced)]),
  });
}
