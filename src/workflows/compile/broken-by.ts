import { compareVersions, type Policy } from "../../checks/evolution/compare.js";
import type { LexiconFolder } from "../../disk/lexicon-folder.js";
import { collect, idOf } from "../../lexicon/reading/collect.js";
import type { LexiconDocument } from "../../lexicon/types.js";

/** The lexicons that these writes and deletions would break, had they been published. */
export function findBroken(
  folder: LexiconFolder,
  documents: LexiconDocument[],
  changed: string[],
  policy: Policy,
): string[] {
  const paths = new Set(changed);
  const touched = new Set(folder.files.filter((file) => paths.has(file.absolutePath)).map(idOf));
  if (touched.size === 0) return [];
  const homes = folder.files.filter((file) => folder.homeOf(idOf(file) ?? "") === file);
  const before = collect(homes, "short-nsid", "no-defs").documents;
  const untouched = before.filter(({ id }) => !touched.has(id));
  const { changes } = compareVersions(before, [...untouched, ...documents], policy);
  return [
    ...new Set(
      changes.filter(({ severity }) => severity === "break").map(({ lexicon }) => lexicon),
    ),
  ];
}
