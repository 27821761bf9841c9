import { dirname, join } from "node:path";
import { readIfPresent } from "../disk/read.js";
import { ACCEPTED_LINT_FILE, AcceptedLint } from "../lexicon/style/accepted.js";
import { lexiconSetOf } from "../lexicon/style/lexicon-set.js";
import type { LexiconDocument } from "../lexicon/types.js";
import type { Project } from "./project.js";

export function acceptedLintPath({ layout, root }: Pick<Project, "layout" | "root">): string {
  return join(layout?.config ? dirname(layout.config.path) : root, ACCEPTED_LINT_FILE);
}

/** The file's new text, with the findings of the chosen lexicons as they are now. Undefined if it needs no change. */
export function refreshAcceptedLint(
  path: string,
  documents: LexiconDocument[],
  isChosen: (nsid: string) => boolean,
): string | undefined {
  const text = readIfPresent(path);
  const earlier = text === undefined ? undefined : AcceptedLint.parse(text);
  const accepted = earlier instanceof AcceptedLint ? earlier : new AcceptedLint();
  const before = typeof earlier === "string" ? undefined : accepted.toString();
  accepted.refresh(lexiconSetOf(documents), isChosen);
  return accepted.toString() === before ? undefined : accepted.toString();
}
