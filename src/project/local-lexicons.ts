import { relative, resolve } from "node:path";
import { readJsonFolder, statOf, type JsonFile } from "../disk/read.js";
import { UsageError } from "../failure.js";
import { collect, idOf } from "../lexicon/collect.js";
import type { Patterns } from "../lexicon/patterns.js";
import { isNsid } from "../lexicon/refs.js";
import type { LexiconDocument } from "../lexicon/types.js";

export interface LocalLexicons {
  owned: LexiconDocument[];
  vendored: LexiconDocument[];
  /** What is wrong with the files that are, or may be, ours. */
  problems: string[];
}

export function readLocalLexicons(out: string | undefined, patterns: Patterns): LocalLexicons {
  const folder = resolve(out ?? "lexicons");
  if (!statOf(folder)?.isDirectory()) {
    throw new UsageError(
      `There is no folder ${out ?? "lexicons"}. Compile first, or name it with --out.`,
    );
  }
  const isOwned = (file: JsonFile): boolean => {
    const id = idOf(file);
    if (id !== undefined && isNsid(id)) return patterns.owns(id);
    // With no id to go by, a file is someone else's only if its path spells their NSID.
    const spelled = relative(folder, file.absolutePath)
      .replace(/\.json$/i, "")
      .replace(/[\\/]/g, ".");
    return patterns.owns(spelled) || patterns.owns(id ?? "") || !isNsid(spelled);
  };
  const files = readJsonFolder(folder);
  const { documents: owned, problems } = collect(files.filter(isOwned));
  return { owned, problems, vendored: collect(files.filter((file) => !isOwned(file))).documents };
}
