import type { FindingCode } from "../findings.js";
import { compareIds } from "../refs.js";
import type { LexiconDocument } from "../types.js";
import { toDocument, type Candidate, type Parsed } from "./read.js";

export interface ParsedFile {
  /** As messages name it. */
  path: string;
  parsed: Parsed;
}

export function candidateOf({ parsed }: ParsedFile): Candidate | undefined {
  return parsed.kind === "candidate" ? parsed.candidate : undefined;
}

export function idOf(file: ParsedFile): string | undefined {
  const id = candidateOf(file)?.id;
  return typeof id === "string" ? id : undefined;
}

export interface Collection {
  documents: LexiconDocument[];
  /** JSON that does not say it is a lexicon. */
  skipped: string[];
  /** A line for each fault, which names its file. Such a file has no document. */
  problems: string[];
  /** A line for each tolerated fault. */
  excused: string[];
}

/** The well-shaped documents of some files, each id once, sorted by id. */
export function collect(files: ParsedFile[], ...tolerated: FindingCode[]): Collection {
  const collection: Collection = { documents: [], skipped: [], problems: [], excused: [] };
  const byId = new Map<string, { path: string; document: LexiconDocument }[]>();
  for (const { path, parsed } of files) {
    if (parsed.kind === "other") {
      collection.skipped.push(path);
      continue;
    }
    const { document, problems, excused } = toDocument(parsed, ...tolerated);
    const inFile = (fault: string): string => `${path}: ${fault}`;
    collection.problems.push(...problems.map(inFile));
    collection.excused.push(...excused.map(inFile));
    const key = document?.id.toLowerCase() ?? "";
    if (document) byId.set(key, [...(byId.get(key) ?? []), { path, document }]);
  }

  for (const twins of byId.values()) {
    const ids = [...new Set(twins.map(({ document }) => document.id))];
    const paths = twins.map(({ path }) => path).join(" and ");
    if (twins.length === 1) collection.documents.push(...twins.map(({ document }) => document));
    else if (ids.length === 1)
      collection.problems.push(`${paths} have the same id, ${ids.join()}. Keep one.`);
    else
      collection.problems.push(
        `${paths} have ids that differ only in case: ${ids.join(", ")}. Rename one.`,
      );
  }
  collection.documents.sort(compareIds);
  return collection;
}
