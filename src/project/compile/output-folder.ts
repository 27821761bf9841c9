import { compareVersions, type Policy } from "../../checks/evolution/compare.js";
import { spoilJournal } from "../../disk/journal.js";
import type { LexiconFolder } from "../../disk/lexicon-folder.js";
import type { JsonFile } from "../../disk/read.js";
import { updateFor, type Update } from "../../lexicon/editing/update.js";
import type { Patterns } from "../../lexicon/patterns.js";
import { collect, idOf } from "../../lexicon/reading/collect.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { CONFIG_NAME } from "../configuration.js";
import type { Notice } from "./notices.js";

export interface Write extends Update {
  path: string;
}

/** Who may change what in the output folder. */
export interface Ownership {
  owns(nsid: string): boolean;
  handwritten: Patterns;
}

/** The files that must change, after checking that writing them loses nothing. */
export function planWrites(
  folder: LexiconFolder,
  ownership: Ownership,
  documents: LexiconDocument[],
  deletions: string[],
): { writes: Write[]; notices: Notice[] } {
  const writes: Write[] = [];
  const notices: Notice[] = [];
  for (const document of documents) {
    const { id } = document;
    const home = folder.homeOf(id);
    const path = home?.absolutePath ?? folder.pathFor(id);
    const occupant = home ?? folder.occupantFor(id);
    const file = occupant && !deletions.includes(occupant.absolutePath) ? occupant : undefined;
    const update = updateFor(
      home?.parsed ?? (file?.parsed.kind === "candidate" ? undefined : file?.parsed),
      document,
    );

    const objection = update && file && whyKept(file, id, ownership);
    if (objection) {
      notices.push({ code: "overwrites-vendored", path: file.absolutePath, message: objection });
      continue;
    }
    if (!ownership.owns(id)) {
      const message = `The sources define ${id}, which is outside the patterns that you own, so this file counts as someone else's and cannot be changed again. Add a pattern for it, or mark it @external.`;
      notices.push({ code: "not-owned", path, message });
    }
    // Writing such a file changes what the next build has to say of the folder.
    if (update && (!ownership.owns(id) || (occupant && !home))) spoilJournal();
    if (update) writes.push({ path, ...update });
  }
  return { writes, notices };
}

/** Why the lexicon `id` may not be written to this file. */
function whyKept(file: JsonFile, id: string, { owns, handwritten }: Ownership): string | undefined {
  const held = idOf(file);
  if (!owns(id)) {
    return `The sources define ${id}, which is outside the patterns that you own, and would overwrite this file. Remove the namespace or mark it @external; if it is yours, add a pattern for it.`;
  }
  if (handwritten.owns(id)) {
    return `The sources define ${id}, which ${CONFIG_NAME} lists as handwritten, and would overwrite this file. Remove the namespace, or take it off that list.`;
  }
  if (file.parsed.kind === "other") {
    return `This file is not a lexicon, and ${id} would overwrite it. Move it, or delete it.`;
  }
  // A lexicon renamed in case alone is the same file on some systems, and another on the rest.
  if (held === undefined || (held.toLowerCase() === id.toLowerCase() && owns(held)))
    return undefined;
  return `This file holds ${held}, and ${id} would overwrite it. Move it to where its id says.`;
}

/** The lexicons that these writes and deletions would break, had they been published. */
export function findBroken(
  folder: LexiconFolder,
  documents: LexiconDocument[],
  changed: string[],
  policy: Policy,
): string[] {
  const paths = new Set(changed);
  const touched = new Set(folder.files.filter((file) => paths.has(file.absolutePath)).map(idOf));
  if (touched.size === 0) return [];
  const homes = folder.files.filter((file) => folder.homeOf(idOf(file) ?? "") === file);
  const before = collect(homes, "short-nsid", "no-defs").documents;
  const untouched = before.filter(({ id }) => !touched.has(id));
  const { changes } = compareVersions(before, [...untouched, ...documents], policy);
  return [
    ...new Set(
      changes.filter(({ severity }) => severity === "break").map(({ lexicon }) => lexicon),
    ),
  ];
}
