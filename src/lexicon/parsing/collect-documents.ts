import type { FindingCode } from "../findings.js";
import { compareIds } from "../refs.js";
import type { LexiconDocument } from "../types.js";
import { toDocument, type LexiconCandidate, type ParsedLexicon } from "./parse-lexicon.js";

export interface ParsedFile {
  /** The path to show in messages. */
  path: string;
  parsed: ParsedLexicon;
}

export function getCandidate({ parsed }: ParsedFile): LexiconCandidate | undefined {
  return parsed.kind === "candidate" ? parsed.candidate : undefined;
}

/** Returns "" for a file that holds no lexicon. */
export function getLexiconText({ parsed }: ParsedFile): string {
  return (parsed.kind === "candidate" && parsed.text) || "";
}

export function getLexiconId(file: ParsedFile): string | undefined {
  const id = getCandidate(file)?.id;
  return typeof id === "string" ? id : undefined;
}

/** Returns a file's lexicon id, even if the file cannot be parsed. */
export function getClaimedId(file: ParsedFile): string | undefined {
  return file.parsed.kind === "broken" ? file.parsed.claimedId : getLexiconId(file);
}

export interface CollectedDocuments {
  documents: LexiconDocument[];
  /** The paths of JSON files that do not claim to be lexicons. */
  skipped: string[];
  /** One message per error, naming its file. A file with an error yields no document. */
  errors: string[];
  /** The files that each error is about. */
  filesByError: Map<string, ParsedFile[]>;
  /** One message per error that the caller chose to tolerate. */
  toleratedErrors: string[];
}

/** Returns the well-formed documents in some files, sorted by id. A repeated id is an error. */
export function collectDocuments(
  files: ParsedFile[],
  ...toleratedCodes: FindingCode[]
): CollectedDocuments {
  const collection: CollectedDocuments = {
    documents: [],
    skipped: [],
    errors: [],
    filesByError: new Map(),
    toleratedErrors: [],
  };
  const report = (error: string, affected: ParsedFile[]): void => {
    collection.errors.push(error);
    collection.filesByError.set(error, affected);
  };
  const byId = new Map<string, { file: ParsedFile; document: LexiconDocument }[]>();
  for (const file of files) {
    const { path, parsed } = file;
    if (parsed.kind === "other") {
      collection.skipped.push(path);
      continue;
    }
    const { document, errors, toleratedErrors } = toDocument(parsed, ...toleratedCodes);
    for (const error of errors) report(`${path}: ${error}`, [file]);
    collection.toleratedErrors.push(...toleratedErrors.map((error) => `${path}: ${error}`));
    if (!document) continue;
    const key = document.id.toLowerCase();
    byId.set(key, [...(byId.get(key) ?? []), { file, document }]);
  }

  for (const sameId of byId.values()) {
    const ids = [...new Set(sameId.map(({ document }) => document.id))];
    const affected = sameId.map(({ file }) => file);
    const paths = affected.map(({ path }) => path).join(" and ");
    if (sameId.length === 1) collection.documents.push(...sameId.map(({ document }) => document));
    else if (ids.length === 1)
      report(`${paths} have the same id, ${ids.join()}. Keep one.`, affected);
    else
      report(
        `${paths} have ids that differ only in case: ${ids.join(", ")}. Rename one.`,
        affected,
      );
  }
  collection.documents.sort(compareIds);
  return collection;
}
