import { isObject, objectAt } from "../common/json.js";
import { withUnixLines } from "../common/text.js";
import { digestOf } from "../disk/digest.js";
import { resolveExisting, statOf } from "../disk/files.js";
import { noteChange } from "../disk/journal.js";
import { OwnRecords } from "../disk/write/own-files.js";
import type { LexiconDocument } from "../lexicon/types.js";

/** What was last built into a folder on this machine, and from what. */
export interface LastBuild {
  /** The digest of each source, by its path. Empty if the JSON is not of one state of the sources. */
  sources: Map<string, string>;
  documents: Map<string, LexiconDocument>;
  /** What the sources gave before they took an edit. If they give that again, the edit is in the JSON alone. */
  beforeImport: Map<string, LexiconDocument>;
}

interface Place {
  root: string;
  folder: string;
}

function locate({ root, folder }: Place): { records: OwnRecords; name: string } {
  const records = new OwnRecords(root);
  return { records, name: `built-${digestOf(records.nameOf(resolveExisting(folder)))}` };
}

export function readLastBuild(place: Place): (LastBuild & { time: number }) | undefined {
  const { records, name } = locate(place);
  const stored = records.read(name);
  if (!stored) return undefined;
  const sources = Object.entries(objectAt(stored, "sources") ?? {});
  const documentsAt = (key: string): Map<string, LexiconDocument> =>
    new Map(
      Object.entries(objectAt(stored, key) ?? {}).filter(([, each]) => isObject(each)) as [
        string,
        LexiconDocument,
      ][],
    );
  return {
    sources: new Map(sources.map(([path, digest]) => [records.pathOf(path), String(digest)])),
    documents: documentsAt("documents"),
    beforeImport: documentsAt("beforeImport"),
    time: statOf(records.fileOf(name))?.mtimeMs ?? 0,
  };
}

/** Comments and layout have no say in what a source gives. Doc comments and strings do. */
export function digestOfSource(text: string): string {
  const tokens =
    /("""[^]*?"""|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|\/\*\*[^]*?\*\/)|(?:\/\/.*|\/\*(?!\*)[^]*?\*\/|\s)+/g;
  return digestOf(withUnixLines(text).replace(tokens, "$1"));
}

export function saveLastBuild(place: Place, { sources, documents, beforeImport }: LastBuild): void {
  const { records, name } = locate(place);
  const text = records.write(name, {
    sources: Object.fromEntries(
      [...sources].map(([path, digest]) => [records.nameOf(path), digest]),
    ),
    documents: Object.fromEntries(documents),
    beforeImport: Object.fromEntries(beforeImport),
  });
  // A build that is answered from the cache saves nothing, so it must find this as it was left.
  if (text !== undefined) noteChange(records.fileOf(name), text);
}

/** Notes that the sources now give these, without their having been built. */
export function amendLastBuild(
  place: Place,
  documents: LexiconDocument[],
  replaced: LexiconDocument[] = [],
): void {
  if (documents.length === 0) return;
  const last = readLastBuild(place);
  const byId = (some: LexiconDocument[]): [string, LexiconDocument][] =>
    some.map((each) => [each.id, each]);
  saveLastBuild(place, {
    sources: new Map(),
    documents: new Map([...(last?.documents ?? []), ...byId(documents)]),
    beforeImport: new Map([...(last?.beforeImport ?? []), ...byId(replaced)]),
  });
}
