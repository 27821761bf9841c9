import type { LexiconFolder } from "../disk/lexicon-folder.js";
import type { JsonFile } from "../disk/read.js";
import type { Patterns } from "../lexicon/patterns.js";
import { collect } from "../lexicon/reading/collect.js";
import type { LexiconDocument } from "../lexicon/types.js";

export interface LocalLexicons {
  owned: LexiconDocument[];
  vendored: LexiconDocument[];
  /** What is wrong with the files that are, or may be, ours. */
  problems: string[];
}

export function readLocalLexicons(folder: LexiconFolder, patterns: Patterns): LocalLexicons {
  const isOwned = (file: JsonFile): boolean => folder.belongsTo(file, patterns);
  const { documents: owned, problems } = collect(folder.files.filter(isOwned));
  return {
    owned,
    problems,
    vendored: collect(folder.files.filter((file) => !isOwned(file))).documents,
  };
}
