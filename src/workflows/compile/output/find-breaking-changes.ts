import {
  compareVersions,
  type ComparisonPolicy,
} from "../../../checks/evolution/compare-versions.js";
import type { LexiconFolder } from "../../../disk/lexicon-folder.js";
import { collectDocuments, getLexiconId } from "../../../lexicon/parsing/collect-documents.js";
import type { LexiconDocument } from "../../../lexicon/types.js";

/** The ids of the lexicons for which these writes and deletions are a breaking change. */
export function findLexiconsWithBreakingChanges(
  folder: LexiconFolder,
  documents: LexiconDocument[],
  changedPaths: string[],
  policy: ComparisonPolicy,
): string[] {
  const paths = new Set(changedPaths);
  const changedIds = new Set(
    folder.files.filter((file) => paths.has(file.absolutePath)).map(getLexiconId),
  );
  if (changedIds.size === 0) return [];
  const primaryFiles = folder.files.filter(
    (file) => folder.findByNsid(getLexiconId(file) ?? "") === file,
  );
  // A lexicon with one of these two findings can still be compared.
  const before = collectDocuments(primaryFiles, "short-nsid", "no-defs").documents;
  const unchanged = before.filter(({ id }) => !changedIds.has(id));
  const { changes } = compareVersions(before, [...unchanged, ...documents], policy);
  return [
    ...new Set(
      changes.filter(({ severity }) => severity === "break").map(({ lexicon }) => lexicon),
    ),
  ];
}
