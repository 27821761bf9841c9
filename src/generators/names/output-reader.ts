import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { NameRecord } from "./record.js";

/** Reads back what a target generated, in this release or an earlier one. */
export interface OutputReader {
  /** Records the names in one file, for output that has no record of them. */
  recoverNames(text: string, path: string, names: NameRecord, index: LexiconIndex): void;
  /** The type of each thing in one file that users' code can mention. */
  readTypes(text: string): Map<string, string>;
}

/** What the code of users must follow when one version of a file replaces another. */
export function changesOfType(reader: OutputReader, before: string, after: string): string[] {
  const now = reader.readTypes(after);
  return [...reader.readTypes(before)].flatMap(([thing, type]) => {
    const newer = now.get(thing);
    if (newer === type) return [];
    return newer === undefined ? `${thing} is gone` : `${thing} was ${type}, and is now ${newer}`;
  });
}

/** The groups of each match, with an empty string for one that took no part. */
export function matchAllGroups(text: string, pattern: RegExp): string[][] {
  return [...text.matchAll(pattern)].map((match) => match.slice(1).map((group = "") => group));
}
