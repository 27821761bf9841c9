import { dirname, join } from "node:path";
import {
  ACCEPTED_LINT_FILE,
  AcceptedLint,
  describeUnusableAcceptedLint,
} from "../checks/accepted-lint.js";
import { createLexiconSet, type LexiconSet } from "../checks/style/lexicon-set.js";
import { isSameJson, serialize } from "../common/json.js";
import { toDisplayPath } from "../disk/paths.js";
import { readIfPresent } from "../disk/tracked-fs.js";
import { editJson } from "../lexicon/editing/edit-json-text.js";
import { RefScope } from "../lexicon/ref-scope.js";
import type { LexiconDocument } from "../lexicon/types.js";
import type { Inventory } from "./inventory/inventory.js";
import { splitLexicons } from "./inventory/project-lexicons.js";
import type { Project } from "./project.js";

export function getAcceptedLintPath({ layout, root }: Pick<Project, "layout" | "root">): string {
  return join(layout?.config ? dirname(layout.config.path) : root, ACCEPTED_LINT_FILE);
}

const LINE_WIDTH = 80;

/**
 * Returns the file's text with the current findings of the chosen lexicons, or undefined if it needs no change.
 * @param areAdopted The lexicons are being adopted, so their rule findings are recorded as inherited.
 */
export function printUpdatedAcceptedLint(
  path: string,
  set: LexiconSet,
  isChosen: (nsid: string) => boolean,
  areAdopted = false,
): string | undefined {
  const text = readIfPresent(path);
  const parsed = text === undefined ? undefined : AcceptedLint.parse(text);
  const isValid = typeof parsed !== "string";
  const accepted = parsed instanceof AcceptedLint ? parsed : AcceptedLint.empty();
  const before = accepted.toJSON();
  accepted.refresh(set, isChosen);
  for (const document of new Set(set.places.map((place) => place.document)))
    if (isChosen(document.id)) accepted.refreshInherited(document, set.scope, areAdopted);
  const after = accepted.toJSON();
  if (isValid && isSameJson(before, after)) return undefined;
  // A file that the team's formatter has changed keeps its layout.
  const isReformatted = text !== undefined && isValid && text !== formatAcceptedLint(before);
  return isReformatted ? editJson(text, after) : formatAcceptedLint(after);
}

/** Puts each array on one line where it fits, as Prettier does. */
function formatAcceptedLint(json: object): string {
  return serialize(json).replace(
    /^( *".*": \[)\n((?: *".*\n)+) *(\],?)$/gm,
    (match, open: string, items: string, close: string) => {
      const line = open + items.trim().replace(/\n */g, " ") + close;
      return line.length <= LINE_WIDTH ? line : match;
    },
  );
}

/** The owned lexicons, ready for linting. `replacements` are used instead of the files with the same ids. */
export function buildOwnedLexiconSet(
  inventory: Inventory,
  replacements: LexiconDocument[],
): LexiconSet {
  const ids = new Set(replacements.map(({ id }) => id));
  const { owned, vendored } = splitLexicons(inventory, (nsid) => inventory.owns(nsid));
  const documents = [...replacements, ...owned.filter(({ id }) => !ids.has(id))];
  return createLexiconSet(
    documents,
    RefScope.fromDocuments([...vendored, ...documents], (nsid) => inventory.owns(nsid)),
  );
}

export function readAcceptedLint(
  path: string,
  warn: (message: string) => void,
): AcceptedLint | undefined {
  const text = readIfPresent(path);
  const accepted = text === undefined ? undefined : AcceptedLint.parse(text);
  if (typeof accepted !== "string") return accepted;
  warn(describeUnusableAcceptedLint(toDisplayPath(path), accepted));
  return undefined;
}
