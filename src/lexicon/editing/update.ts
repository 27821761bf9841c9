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

/** Returns the content that a file needs to hold `document`, or undefined if it is equivalent. */
export function updateFor(file: Parsed | undefined, document: LexiconDocument): Update | undefined {
  if (file?.kind !== "candidate") {
    return {
      content: serialize(document),
      reason: file ? "It does not hold a lexicon." : "It is missing.",
    };
  }
  const { candidate, text } = file;
  if (!firstDifference(candidate, document)) return undefined;
  const updated = respell(document, candidate) as Candidate;
  const difference = firstDifference(candidate, updated);
  if (!difference) return undefined;
  return {
    content:
      text === undefined ? serialize(document) : editJson(text, rewrap(parseJson(text), updated)),
    reason: `At ${describeDifference(difference, "it has", "the source gives")}.`,
  };
}

/** Restores what parsing removed: `$type`, `$schema` and a `getRecord` response. */
export function rewrap(file: unknown, lexicon: Candidate): unknown {
  if (isRecordResponse(file)) return { ...file, value: rewrap(file.value, lexicon) };
  const metadata = Object.entries(file as object).filter(([key]) => FILE_LABELS.includes(key));
  return { ...Object.fromEntries(metadata), ...lexicon };
}
