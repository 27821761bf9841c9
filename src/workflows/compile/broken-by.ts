import { compareVersions, type Policy } from "../../checks/evolution/compare.js";
import type { LexiconFolder } from "../../disk/lexicon-folder.js";
import { collect, idOf } from "../../lexicon/reading/collect.js";
import type { LexiconDocument } from "../../lexicon/types.js";

/** The ids of the lexicons for which these writes and deletions are a breaking change. */
export function findBroken(
  folder: LexiconFolder,
  documents: LexiconDocument[],
  changedPaths: string[],
  policy: Policy,
): string[] {
  const paths = new Set(changedPaths);
  const changedIds = new Set(folder.files.filter((file) => paths.has(file.absolutePath)).map(idOf));
  if (changedIds.size === 0) return [];
  const primaryFiles = folder.files.filter((file) => folder.homeOf(idOf(file) ?? "") === file);
  const before = collect(primaryFiles, "short-nsid", "no-defs").documents;
  const unchanged = before.filter(({ id }) => !changedIds.has(id));
  const { changes } = compareVersions(before, [...unchanged, ...documents], policy);
  return [
    ...new Set(
      changes.filter(({ severity }) => severity === "break").map(({ lexicon }) => lexicon),
    ),
  ];
}
