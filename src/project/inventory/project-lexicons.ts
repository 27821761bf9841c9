import { UserError } from "../../common/errors.js";
import { withBuiltInDefs } from "../../data/fill-missing-defs.js";
import { toDisplayPath } from "../../disk/paths.js";
import { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { collectDocuments } from "../../lexicon/parsing/collect-documents.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { createNoMatchError } from "../project.js";
import { NOT_A_LEXICON, readValidLexicons, type InvalidLexicon } from "./invalid-lexicons.js";
import type { Inventory } from "./inventory.js";

/** The valid lexicons of the project's folder, for a command that works from JSON. */
export class ProjectLexicons {
  readonly documents: LexiconDocument[];
  /** The documents, and the built-in defs that they refer to. */
  readonly index: LexiconIndex;
  /** The documents that the command line or the project selects, or all of them if neither has patterns. */
  readonly chosen: LexiconDocument[];
  private invalid: InvalidLexicon[];

  /** @param cliRefs Refs from the command line, which may be built-in defs. */
  constructor(
    readonly inventory: Inventory,
    private readonly warn: (message: string) => void,
    cliRefs: string[] = [],
  ) {
    const { documents, invalid } = readValidLexicons(inventory);
    // A built-in def must not hide that the user's own version of it is broken.
    const broken = invalid.flatMap(({ nsid, isError }) => (isError && nsid ? nsid : []));
    this.documents = documents;
    this.index = withBuiltInDefs(new LexiconIndex(documents), broken, cliRefs);
    this.chosen = documents.filter(({ id }) => inventory.isChosen(id));
    this.invalid = invalid;
    if (documents.length > 0) return;
    this.assertNoneBroken(() => true, "Nothing was done");
    throw new UserError(
      `${toDisplayPath(inventory.folder.path)} has no valid lexicon. Compile first, or name another folder with --lexicons.`,
    );
  }

  /** The sandbox loads every lexicon, so no owned one may be broken. */
  getSandboxLexicons(): { documents: LexiconDocument[]; chosen: LexiconDocument[] } {
    this.assertNoneBroken(() => true, "The lexicons were not loaded");
    if (this.chosen.length === 0) throw createNoMatchError(this.inventory.project);
    return { documents: this.index.documents, chosen: this.chosen };
  }

  /**
   * Throws if the result depends on a broken owned lexicon, and warns about all other broken ones.
   * @param isNeeded Called with undefined for a file whose NSID is unknown.
   * @param outcome The start of the error message, such as "Nothing was generated".
   */
  assertNoneBroken(isNeeded: (nsid: string | undefined) => boolean, outcome: string): void {
    const fatal = new Set(this.invalid.filter(({ nsid, isError }) => isError && isNeeded(nsid)));
    for (const each of this.invalid)
      if (!fatal.has(each)) this.warn(`${each.message} The lexicon is left out.`);
    this.invalid = [];
    if (fatal.size === 0) return;
    const ownershipHint = this.inventory.project.ownedPatterns
      ? ""
      : "\nIf it is someone else's, name yours with a pattern, or with tsp-lexicon init.";
    const messages = [...fatal].map(({ message }) => message).join("\n");
    throw new UserError(
      `${outcome}, because a lexicon of yours is broken.\n${messages}${ownershipHint}`,
    );
  }
}

export interface LocalLexicons {
  owned: LexiconDocument[];
  vendored: LexiconDocument[];
  /** Errors in the files that are, or may be, owned. */
  errors: string[];
}

/** Splits the folder's lexicons into owned and vendored. */
export function splitLexicons(
  inventory: Inventory,
  isOwned: (nsid: string) => boolean,
): LocalLexicons {
  const { files } = inventory.folder;
  const ownedFiles = new Set(files.filter((file) => inventory.fileMatches(file, isOwned)));
  const { documents: owned, errors, skipped } = collectDocuments([...ownedFiles]);
  return {
    owned,
    errors: [...errors, ...skipped.map((path) => `${path}: ${NOT_A_LEXICON}`)],
    vendored: collectDocuments(files.filter((file) => !ownedFiles.has(file))).documents,
  };
}
