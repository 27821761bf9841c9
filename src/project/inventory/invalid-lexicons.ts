import type { JsonFile } from "../../disk/json-files.js";
import { collectDocuments } from "../../lexicon/parsing/collect-documents.js";
import { getNsidDomain, isShortNsid } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { guessOwnedDomains } from "./guess-ownership.js";
import type { Inventory } from "./inventory.js";

/** A lexicon that is left out, and why. */
export interface InvalidLexicon {
  /** Undefined if the file does not reveal its id, in which case it could be any lexicon. */
  nsid?: string;
  /** Includes the file's path. */
  message: string;
  /** The user owns the lexicon, so whatever depends on it must fail. Otherwise this is only a warning. */
  isError: boolean;
}

/** The valid lexicons of the folder, and what is wrong with the others. */
export function readValidLexicons(inventory: Inventory): {
  documents: LexiconDocument[];
  invalid: InvalidLexicon[];
} {
  const { folder, project } = inventory;
  const { documents, filesByError } = collectDocuments(folder.files, "no-defs");
  const nonLexicons = folder.files.filter(
    (file) => file.parsed.kind === "other" && inventory.getNsid(file) !== undefined,
  );
  for (const file of nonLexicons) filesByError.set(`${file.path}: ${NOT_A_LEXICON}`, [file]);
  if (filesByError.size === 0) return { documents, invalid: [] };

  const guessedDomains = project.ownedPatterns ? undefined : guessOwnedDomains(inventory);
  const isOwned = (nsid: string): boolean =>
    inventory.owns(nsid) || !!guessedDomains?.has(getNsidDomain(nsid));
  const invalid = [...filesByError].map(([message, [file]]): InvalidLexicon => {
    const nsid = inventory.getNsid(file as JsonFile);
    // A build only warns about a two-segment id, and no tool can use one, so it is not an error here.
    return {
      nsid,
      message,
      isError: nsid === undefined || (isOwned(nsid) && !isShortNsid(nsid)),
    };
  });
  return { documents, invalid };
}

export const NOT_A_LEXICON = 'This is not a lexicon, which has "lexicon", "id" and "defs".';
