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

/** Empty for a file that holds no lexicon. */
export function textOf({ parsed }: ParsedFile): string {
  return (parsed.kind === "candidate" && parsed.text) || "";
}

export function idOf(file: ParsedFile): string | undefined {
  const id = candidateOf(file)?.id;
  return typeof id === "string" ? id : undefined;
}

/** The id of a file, even of one that cannot be parsed. */
export function claimedIdOf(file: ParsedFile): string | undefined {
  return file.parsed.kind === "broken" ? file.parsed.claimedId : idOf(file);
}

export interface Collection {
  documents: LexiconDocument[];
  /** JSON that does not say it is a lexicon. */
  skipped: string[];
  /** A line for each fault, which names its file. Such a file has no document. */
  problems: string[];
  /** The files that each of those lines is about. */
  faulty: Map<string, ParsedFile[]>;
  /** A line for each tolerated fault. */
  excused: string[];
}

/** The well-shaped documents of some files, each id once, sorted by id. */
export function collect(files: ParsedFile[], ...tolerated: FindingCode[]): Collection {
  const collection: Collection = {
    documents: [],
    skipped: [],
    problems: [],
    faulty: new Map(),
    excused: [],
  };
  const report = (problem: string, about: ParsedFile[]): void => {
    collection.problems.push(problem);
    collection.faulty.set(problem, about);
  };
  const byId = new Map<string, { file: ParsedFile; document: LexiconDocument }[]>();
  for (const file of files) {
    const { path, parsed } = file;
    if (parsed.kind === "other") {
      collection.skipped.push(path);
      continue;
    }
    const { document, problems, excused } = toDocument(parsed, ...tolerated);
    for (const problem of problems) report(`${path}: ${problem}`, [file]);
    collection.excused.push(...excused.map((fault) => `${path}: ${fault}`));
    const key = document?.id.toLowerCase() ?? "";
    if (document) byId.set(key, [...(byId.get(key) ?? []), { file, document }]);
  }

  for (const twins of byId.values()) {
    const ids = [...new Set(twins.map(({ document }) => document.id))];
    const about = twins.map(({ file }) => file);
    const paths = about.map(({ path }) => path).join(" and ");
    if (twins.length === 1) collection.documents.push(...twins.map(({ document }) => document));
    else if (ids.length === 1) report(`${paths} have the same id, ${ids.join()}. Keep one.`, about);
    else
      report(`${paths} have ids that differ only in case: ${ids.join(", ")}. Rename one.`, about);
  }
  collection.documents.sort(compareIds);
  return collection;
}
