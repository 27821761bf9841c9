import { serialize } from "../../common/json.js";
import { describeDifference, firstDifference } from "../difference.js";
import {
  FILE_LABELS,
  isRecordResponse,
  parseJson,
  type Candidate,
  type Parsed,
} from "../reading/read.js";
import type { LexiconDocument } from "../types.js";
import { editJson } from "./edit-json.js";
import { respell } from "./respell.js";

export interface Update {
  content: string;
  /** How the file is out of date. */
  reason: string;
}

/** What a file must become to hold a document. Undefined if it means the same already. */
export function updateFor(file: Parsed | undefined, document: LexiconDocument): Update | undefined {
  if (file?.kind !== "candidate") {
    return {
      content: serialize(document),
      reason: file ? "It does not hold a lexicon." : "It is missing.",
    };
  }
  const { candidate, text } = file;
  if (!firstDifference(candidate, document)) return undefined;
  const wanted = respell(document, candidate) as Candidate;
  const difference = firstDifference(candidate, wanted);
  if (!difference) return undefined;
  return {
    content:
      text === undefined ? serialize(document) : editJson(text, rewrap(parseJson(text), wanted)),
    reason: `At ${describeDifference(difference, "it has", "the source gives")}.`,
  };
}

/** Puts back what reading took off: `$type`, `$schema` and a `getRecord` response. */
export function rewrap(file: unknown, lexicon: Candidate): unknown {
  if (isRecordResponse(file)) return { ...file, value: rewrap(file.value, lexicon) };
  const labels = Object.entries(file as object).filter(([key]) => FILE_LABELS.includes(key));
  return { ...Object.fromEntries(labels), ...lexicon };
}
