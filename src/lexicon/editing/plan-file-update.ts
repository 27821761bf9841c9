import { serialize } from "../../common/json.js";
import { describeDifference, findFirstDifference } from "../json-diff.js";
import {
  FILE_METADATA_KEYS,
  isRecordResponse,
  parseJson,
  type LexiconCandidate,
  type ParsedLexicon,
} from "../parsing/parse-lexicon.js";
import type { LexiconDocument } from "../types.js";
import { editJson } from "./edit-json-text.js";
import { preserveSpelling } from "./preserve-spelling.js";

export interface LexiconFileUpdate {
  content: string;
  /** How the file is out of date. */
  reason: string;
}

/** Returns the content that a file needs to hold `document`, or undefined if it is equivalent. */
export function planFileUpdate(
  file: ParsedLexicon | undefined,
  document: LexiconDocument,
): LexiconFileUpdate | undefined {
  if (file?.kind !== "candidate") {
    return {
      content: serialize(document),
      reason: file ? "It does not hold a lexicon." : "It is missing.",
    };
  }
  const { candidate, text } = file;
  if (!findFirstDifference(candidate, document)) return undefined;
  const updated = preserveSpelling(document, candidate) as LexiconCandidate;
  const difference = findFirstDifference(candidate, updated);
  if (!difference) return undefined;
  return {
    content:
      text === undefined
        ? serialize(document)
        : editJson(text, restoreFileWrapper(parseJson(text), updated)),
    reason: `At ${describeDifference(difference, "it has", "the source gives")}.`,
  };
}

/** Restores what parsing removed: `$type`, `$schema` and a `getRecord` response. */
export function restoreFileWrapper(file: unknown, lexicon: LexiconCandidate): unknown {
  if (isRecordResponse(file)) return { ...file, value: restoreFileWrapper(file.value, lexicon) };
  const metadata = Object.entries(file as object).filter(([key]) =>
    FILE_METADATA_KEYS.includes(key),
  );
  return { ...Object.fromEntries(metadata), ...lexicon };
}
