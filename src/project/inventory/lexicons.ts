import { UserError } from "../../common/errors.js";
import { withWellKnown } from "../../data/stand-ins.js";
import { shownPath } from "../../disk/read.js";
import { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { collect } from "../../lexicon/reading/collect.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { noneMatches } from "../project.js";
import { NOT_A_LEXICON, readValidLexicons, type InvalidLexicon } from "./invalid-lexicons.js";
import type { Inventory } from "./inventory.js";

/** The valid lexicons of the project's folder, for a command that works from JSON. */
export class Lexicons {
  readonly documents: LexiconDocument[];
  /** Those, and the built-in defs that they refer to. */
  readonly index: LexiconIndex;
  /** Those that the patterns or the project name. All, with neither. */
  readonly chosen: LexiconDocument[];
  private damage: InvalidLexicon[];

  /** @param named Refs from the command line, which may be built-in defs. */
  constructor(
    readonly inventory: Inventory,
    private readonly warn: (message: string) => void,
    named: string[] = [],
  ) {
    const { documents, damage } = readValidLexicons(inventory);
    // A built-in def must not hide that the user's own version of it is broken.
    const broken = damage.flatMap(({ nsid, isFailure }) => (isFailure && nsid ? nsid : []));
    this.documents = documents;
    this.index = withWellKnown(new LexiconIndex(documents), broken, named);
    this.chosen = documents.filter(({ id }) => inventory.isChosen(id));
    this.damage = damage;
    if (documents.length > 0) return;
    this.refuseBroken(() => true, "Nothing was done");
    throw new UserError(
      `${shownPath(inventory.folder.path)} has no valid lexicon. Compile first, or name another folder with --lexicons.`,
    );
  }

  /** A sandbox runs on all of them, so none of the user's may be broken. */
  forSandbox(): { documents: LexiconDocument[]; chosen: LexiconDocument[] } {
    this.refuseBroken(() => true, "The lexicons were not loaded");
    if (this.chosen.length === 0) throw noneMatches(this.inventory.project);
    return { documents: this.index.documents, chosen: this.chosen };
  }

  /**
   * Fails if the result depends on a broken lexicon of the user's, and warns of all the others.
   * @param isNeeded Is asked with undefined about a file that may be any lexicon.
   * @param outcome What the failure means, as the start of a sentence.
   */
  refuseBroken(isNeeded: (nsid: string | undefined) => boolean, outcome: string): void {
    const fatal = new Set(this.damage.filter(({ nsid, isFailure }) => isFailure && isNeeded(nsid)));
    for (const each of this.damage)
      if (!fatal.has(each)) this.warn(`${each.problem} The lexicon is left out.`);
    this.damage = [];
    if (fatal.size === 0) return;
    const doubt = this.inventory.project.claimed
      ? ""
      : "\nIf it is someone else's, name yours with a pattern, or with tsp-lexicon init.";
    const problems = [...fatal].map(({ problem }) => problem).join("\n");
    throw new UserError(`${outcome}, because a lexicon of yours is broken.\n${problems}${doubt}`);
  }
}

export interface LocalLexicons {
  owned: LexiconDocument[];
  vendored: LexiconDocument[];
  /** What is wrong with the files that are, or may be, among the owned. */
  problems: string[];
}

/** The folder's lexicons in two: those that are picked, and the rest. */
export function splitLexicons(
  inventory: Inventory,
  isPicked: (nsid: string) => boolean,
): LocalLexicons {
  const { files } = inventory.folder;
  const picked = new Set(files.filter((file) => inventory.matches(file, isPicked)));
  const { documents: owned, problems, skipped } = collect([...picked]);
  return {
    owned,
    problems: [...problems, ...skipped.map((path) => `${path}: ${NOT_A_LEXICON}`)],
    vendored: collect(files.filter((file) => !picked.has(file))).documents,
  };
}
