import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { NameRegistry } from "./name-registry.js";

/** Parses the files that a target generated, in this release or an earlier one. */
export interface OutputReader {
  /** Adds the names in one file to the registry. This is for output that has no names file. */
  recoverNames(text: string, path: string, names: NameRegistry, index: LexiconIndex): void;
  /** Maps each symbol in one file that users' code can refer to onto its type. */
  readTypes(text: string): Map<string, string>;
}

/** Describes the changes between two versions of a file that could break users' code. */
export function describeTypeChanges(reader: OutputReader, before: string, after: string): string[] {
  const newTypes = reader.readTypes(after);
  return [...reader.readTypes(before)].flatMap(([symbol, oldType]) => {
    const newType = newTypes.get(symbol);
    if (newType === oldType) return [];
    return newType === undefined
      ? `${symbol} is gone`
      : `${symbol} was ${oldType}, and is now ${newType}`;
  });
}

/** The capture groups of each match. A group that did not participate is an empty string. */
export function matchAllGroups(text: string, pattern: RegExp): string[][] {
  return [...text.matchAll(pattern)].map((match) => match.slice(1).map((group = "") => group));
}
