import type { JsonFile } from "../../disk/read.js";
import { collect } from "../../lexicon/reading/collect.js";
import { domainOf, isShortNsid } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { guessOwnDomains } from "./guess.js";
import type { Inventory } from "./inventory.js";

/** A lexicon that is left out, and why. */
export interface InvalidLexicon {
  /** Undefined if the file does not say, so that it may be any. */
  nsid?: string;
  /** It names the file. */
  problem: string;
  /** It is the user's own, so whatever depends on it must fail. Otherwise it is only a warning. */
  isFailure: boolean;
}

/** The valid lexicons of the folder, and what is wrong with the others. */
export function readValidLexicons(inventory: Inventory): {
  documents: LexiconDocument[];
  damage: InvalidLexicon[];
} {
  const { folder, project } = inventory;
  const { documents, faulty } = collect(folder.files, "no-defs");
  const emptied = folder.files.filter(
    (file) => file.parsed.kind === "other" && inventory.nsidOf(file) !== undefined,
  );
  for (const file of emptied) faulty.set(`${file.path}: ${NOT_A_LEXICON}`, [file]);
  if (faulty.size === 0) return { documents, damage: [] };

  const guessed = project.claimed ? undefined : guessOwnDomains(inventory);
  const isUsers = (nsid: string): boolean => inventory.owns(nsid) || !!guessed?.has(domainOf(nsid));
  const damage = [...faulty].map(([problem, [file]]): InvalidLexicon => {
    const nsid = inventory.nsidOf(file as JsonFile);
    // An id of two segments is only a warning where it is built, and no tool can use it.
    return {
      nsid,
      problem,
      isFailure: nsid === undefined || (isUsers(nsid) && !isShortNsid(nsid)),
    };
  });
  return { documents, damage };
}

export const NOT_A_LEXICON = 'This is not a lexicon, which has "lexicon", "id" and "defs".';
