import { Failure } from "../common/failure.js";
import { shownPath } from "../disk/read.js";
import { LexiconIndex } from "../lexicon/lexicon-index.js";
import { collect } from "../lexicon/reading/collect.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { openFolder, openProject, type Arguments, type Project } from "./project.js";

export interface Lexicons {
  project: Project;
  index: LexiconIndex;
  /** Those that the patterns or the project name. All, with neither. */
  chosen: LexiconDocument[];
}

/** The valid lexicons of the project's folder, for a command that works from JSON. The others are named. */
export function openLexicons(given: Arguments, warn: (message: string) => void): Lexicons {
  return lexiconsOf(openProject(given), warn);
}

export function lexiconsOf(project: Project, warn: (message: string) => void): Lexicons {
  const folder = openFolder(project, "--lexicons");
  const { documents, problems } = collect(folder.files, "no-defs");
  for (const problem of problems) warn(`${problem} The lexicon is left out.`);
  if (documents.length === 0)
    throw new Failure(
      `${shownPath(folder.path)} has no valid lexicon. Compile first, or name another folder with --lexicons.`,
    );
  return {
    project,
    index: new LexiconIndex(documents),
    chosen: documents.filter(({ id }) => project.patterns?.owns(id) ?? true),
  };
}
