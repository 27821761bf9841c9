import { dirname, join } from "node:path";
import { ACCEPTED_LINT_FILE, AcceptedLint, whyNotAccepted } from "../checks/style/accepted.js";
import { lexiconSetOf, type LexiconSet } from "../checks/style/lexicon-set.js";
import { readIfPresent } from "../disk/files.js";
import { shownPath } from "../disk/read.js";
import { Surroundings } from "../lexicon/surroundings.js";
import type { LexiconDocument } from "../lexicon/types.js";
import type { Inventory } from "./inventory/inventory.js";
import { splitLexicons } from "./inventory/lexicons.js";
import type { Project } from "./project.js";

export function acceptedLintPath({ layout, root }: Pick<Project, "layout" | "root">): string {
  return join(layout?.config ? dirname(layout.config.path) : root, ACCEPTED_LINT_FILE);
}

/** The file's new text, with the findings of the chosen lexicons as they are now. Undefined if it needs no change. */
export function refreshAcceptedLint(
  path: string,
  set: LexiconSet,
  isChosen: (nsid: string) => boolean,
): string | undefined {
  const text = readIfPresent(path);
  const earlier = text === undefined ? undefined : AcceptedLint.parse(text);
  const accepted = earlier instanceof AcceptedLint ? earlier : new AcceptedLint();
  const before = typeof earlier === "string" ? undefined : accepted.toString();
  accepted.refresh(set, isChosen);
  return accepted.toString() === before ? undefined : accepted.toString();
}

/** The user's lexicons as the lint sees them, with `fresh` ones in place of their files. */
export function ownedSet(inventory: Inventory, fresh: LexiconDocument[]): LexiconSet {
  const ids = new Set(fresh.map(({ id }) => id));
  const { owned, vendored } = splitLexicons(inventory, (nsid) => inventory.owns(nsid));
  const documents = [...fresh, ...owned.filter(({ id }) => !ids.has(id))];
  return lexiconSetOf(documents, Surroundings.of([...vendored, ...documents]));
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
