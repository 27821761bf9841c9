import { isObject, objectAt } from "../../common/json.js";
import { digestOf } from "../../disk/digest.js";
import { resolveExisting } from "../../disk/files.js";
import { Records } from "../../disk/gate/own-files.js";
import { noteChange } from "../../disk/journal.js";
import type { LexiconDocument } from "../../lexicon/types.js";

/** What was last built into a folder on this machine, and from what. */
export interface LastBuild {
  /** The digest of each source, by its path. Empty if the JSON is not of one state of the sources. */
  sources: Map<string, string>;
  documents: Map<string, LexiconDocument>;
}

interface Place {
  root: string;
  folder: string;
}

function locate({ root, folder }: Place): { records: Records; name: string } {
  const records = new Records(root);
  return { records, name: `built-${digestOf(records.nameOf(resolveExisting(folder)))}` };
}

export function readLastBuild(place: Place): LastBuild | undefined {
  const { records, name } = locate(place);
  const stored = records.read(name);
  if (!stored) return undefined;
  const sources = Object.entries(objectAt(stored, "sources") ?? {});
  const documents = Object.entries(objectAt(stored, "documents") ?? {}).filter(([, each]) =>
    isObject(each),
  );
  return {
    sources: new Map(sources.map(([path, digest]) => [records.pathOf(path), String(digest)])),
    documents: new Map(documents as [string, LexiconDocument][]),
  };
}

export function saveLastBuild(place: Place, { sources, documents }: LastBuild): void {
  const { records, name } = locate(place);
  const text = records.write(name, {
    sources: Object.fromEntries(
      [...sources].map(([path, digest]) => [records.nameOf(path), digest]),
    ),
    documents: Object.fromEntries(documents),
  });
  // A build that is answered from the cache saves nothing, so it must find this as it was left.
  if (text !== undefined) noteChange(records.fileOf(name), text);
}

/** Notes that the sources now give these, without their having been built. */
export function amendLastBuild(place: Place, documents: LexiconDocument[]): void {
  if (documents.length === 0) return;
  const known = readLastBuild(place)?.documents ?? new Map<string, LexiconDocument>();
  for (const document of documents) known.set(document.id, document);
  saveLastBuild(place, { sources: new Map(), documents: known });
}
