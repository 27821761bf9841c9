import type { FindingCode } from "../findings.js";
import type { DefAddress } from "../refs.js";
import type { DefKind } from "../types.js";
import type { Place } from "../walk.js";

/** What a ref points at: `missing` if its lexicon is at hand without it, undefined if unknown. */
export type KindOf = (address: DefAddress) => DefKind | "missing" | undefined;

export interface RuleContext {
  kindOf: KindOf;
  report(place: Place, key: string | undefined, code: FindingCode, message: string): void;
}

/** A check on one node of a well-shaped document. */
export type Rule = (place: Place, context: RuleContext) => void;
