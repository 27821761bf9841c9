import type { FindingCode } from "../../lexicon/findings.js";
import type { Surroundings } from "../../lexicon/surroundings.js";
import type { Place } from "../../lexicon/walk.js";
import type { Wording } from "../wording.js";

export interface RuleContext {
  around: Surroundings;
  say: Wording;
  report(place: Place, key: string | undefined, code: FindingCode, message: string): void;
}

/** A check on one node of a well-formed document. */
export type Rule = (place: Place, context: RuleContext) => void;
