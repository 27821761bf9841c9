import type { FindingCode } from "../../lexicon/findings.js";
import type { RefScope } from "../../lexicon/ref-scope.js";
import type { Place } from "../../lexicon/walk-document.js";
import type { Wording } from "../typespec-or-json-wording.js";

export interface RuleContext {
  scope: RefScope;
  wording: Wording;
  report(place: Place, key: string | undefined, code: FindingCode, message: string): void;
}

/** A check on one node of a well-formed document. */
export type Rule = (place: Place, context: RuleContext) => void;
