import { resolve } from "node:path";
import { shownPath, type JsonFile } from "../../disk/read.js";
import { candidateOf, idOf } from "../../lexicon/collect.js";
import { describeDifference, firstDifference } from "../../lexicon/difference.js";
import { serialize } from "../../lexicon/json.js";
import { pathOf } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import type { Notice } from "./notices.js";

export interface Write {
  path: string;
  content: string;
  /** How the file is out of date. */
  reason: string;
}

export interface OutputFolder {
  path: string;
  files: JsonFile[];
  owns(nsid: string): boolean;
}

export function fileFor(folder: string, nsid: string): string {
  return resolve(folder, pathOf(nsid, ".json"));
}

/** The files that must change, after checking that none of them is someone else's. */
export function planWrites(
  folder: OutputFolder,
  documents: LexiconDocument[],
  notices: Notice[],
): Write[] {
  const byPath = new Map(folder.files.map((file) => [file.absolutePath, file]));
  const vendored = folder.files.filter((file) => {
    const id = idOf(file);
    return id !== undefined && !folder.owns(id);
  });
  // By case too, since macOS and Windows would overwrite such a file.
  const vendoredAt = new Map(vendored.map((file) => [file.absolutePath.toLowerCase(), file]));
  const vendoredAs = new Map(vendored.map((file) => [idOf(file), file]));

  return documents.flatMap((document) => {
    const { id } = document;
    const path = fileFor(folder.path, id);
    const isOwned = folder.owns(id);
    const theirs =
      vendoredAt.get(path.toLowerCase()) ??
      vendoredAs.get(id) ??
      (isOwned ? undefined : byPath.get(path));
    const reason = whyOutOfDate(theirs ?? byPath.get(path), document);

    if (theirs && reason) {
      const message = isOwned
        ? `This file holds ${idOf(theirs)}, and ${id} would overwrite it. Move it to where its id says.`
        : `The sources define ${id}, which is outside the patterns that you own, and would overwrite this file. Remove the namespace or mark it @external; if it is yours, add a pattern for it.`;
      notices.push({ code: "overwrites-vendored", path: theirs.absolutePath, message });
      return [];
    }
    if (!isOwned) {
      const message = `The sources define ${id}, which is outside the patterns that you own, so this file counts as someone else's and cannot be changed again. Add a pattern for it, or mark it @external.`;
      notices.push({ code: "not-owned", path, message });
    }
    return reason ? [{ path, content: serialize(document), reason }] : [];
  });
}

function whyOutOfDate(file: JsonFile | undefined, document: LexiconDocument): string | undefined {
  if (!file) return "It is missing.";
  const candidate = candidateOf(file);
  if (!candidate) return "It does not hold a lexicon.";
  const difference = firstDifference(candidate, document);
  return difference && `At ${describeDifference(difference, "it has", "the source gives")}.`;
}

/**
 * The owned files that no source produces. Those with `canPrune` are safe to delete.
 * @param stranded The file that declares a namespace, for those that nothing imports.
 */
export function findSourceless(
  folder: OutputFolder,
  documents: LexiconDocument[],
  stranded: Map<string, string>,
): { notice: Notice; canPrune: boolean }[] {
  const emitted = new Set(documents.map(({ id }) => id));
  const produced = new Set(documents.map(({ id }) => fileFor(folder.path, id)));
  return folder.files.flatMap((file) => {
    const id = idOf(file);
    if (id === undefined || !folder.owns(id) || produced.has(file.absolutePath)) return [];
    const source = emitted.has(id) ? undefined : stranded.get(id);
    let message = `No source produces ${id}. Convert it with tsp-lexicon import, or delete it with --prune.`;
    if (emitted.has(id)) {
      message = `This is a second copy of ${id}, which is written to ${shownPath(fileFor(folder.path, id))}. Delete it with --prune.`;
    } else if (source) {
      message = `${id} is defined in ${shownPath(source)}, which nothing imports, so even --prune keeps this file. Import that source, or delete it.`;
    }
    return [{ notice: { code: "no-source", path: file.absolutePath, message }, canPrune: !source }];
  });
}
