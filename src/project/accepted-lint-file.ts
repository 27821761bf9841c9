import { dirname, join } from "node:path";
import { ACCEPTED_LINT_FILE, AcceptedLint, whyNotAccepted } from "../checks/accepted-lint.js";
import { lexiconSetOf, type LexiconSet } from "../checks/style/lexicon-set.js";
import { isSameJson, serialize } from "../common/json.js";
import { readIfPresent } from "../disk/files.js";
import { shownPath } from "../disk/read.js";
import { editJson } from "../lexicon/editing/edit-json.js";
import { Surroundings } from "../lexicon/surroundings.js";
import type { LexiconDocument } from "../lexicon/types.js";
import type { Inventory } from "./inventory/inventory.js";
import { splitLexicons } from "./inventory/lexicons.js";
import type { Project } from "./project.js";

export function acceptedLintPath({ layout, root }: Pick<Project, "layout" | "root">): string {
  return join(layout?.config ? dirname(layout.config.path) : root, ACCEPTED_LINT_FILE);
}

const LINE_WIDTH = 80;

/**
 * The file's new text, with the findings of the chosen lexicons as they are now. Undefined if it needs no change.
 * @param areAdopted Their faults count as inherited.
 */
export function refreshAcceptedLint(
  path: string,
  set: LexiconSet,
  isChosen: (nsid: string) => boolean,
  areAdopted = false,
): string | undefined {
  const text = readIfPresent(path);
  const earlier = text === undefined ? undefined : AcceptedLint.parse(text);
  const accepted = earlier instanceof AcceptedLint ? earlier : AcceptedLint.empty();
  const before = accepted.toJSON();
  accepted.refresh(set, isChosen);
  for (const document of new Set(set.places.map((place) => place.document)))
    if (isChosen(document.id)) accepted.refreshFaults(document, set.around, areAdopted);
  const after = accepted.toJSON();
  if (typeof earlier !== "string" && isSameJson(before, after)) return undefined;
  // It keeps the layout that the team's formatter gave it.
  const isReformatted =
    text !== undefined && typeof earlier !== "string" && text !== printAccepted(before);
  return isReformatted ? editJson(text, after) : printAccepted(after);
}

/** A line a place where that fits, as Prettier has it. */
function printAccepted(json: object): string {
  return serialize(json).replace(
    /^( *".*": \[)\n((?: *".*\n)+) *(\],?)$/gm,
    (whole, open: string, items: string, close: string) => {
      const line = open + items.trim().replace(/\n */g, " ") + close;
      return line.length <= LINE_WIDTH ? line : whole;
    },
  );
}

/** The user's lexicons as the lint sees them, with `fresh` ones in place of their files. */
export function ownedSet(inventory: Inventory, fresh: LexiconDocument[]): LexiconSet {
  const ids = new Set(fresh.map(({ id }) => id));
  const { owned, vendored } = splitLexicons(inventory, (nsid) => inventory.owns(nsid));
  const documents = [...fresh, ...owned.filter(({ id }) => !ids.has(id))];
  return lexiconSetOf(
    documents,
    Surroundings.of([...vendored, ...documents], (nsid) => inventory.owns(nsid)),
  );
}

export function readAcceptedLint(
  path: string,
  warn: (message: string) => void,
): AcceptedLint | undefined {
  const text = readIfPresent(path);
  const accepted = text === undefined ? undefined : AcceptedLint.parse(text);
  if (typeof accepted !== "string") return accepted;
  warn(whyNotAccepted(shownPath(path), accepted));
  return undefined;
}
