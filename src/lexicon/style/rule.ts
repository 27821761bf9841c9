import type { Place } from "../walk.js";
import type { LexiconSet } from "./lexicon-set.js";

export interface StyleRule {
  name: string;
  description: string;
  /** Whether following the advice changes what validates, or a name that others use. */
  isBreaking: boolean;
  /** Advice for one node of a document, or nothing. */
  check(place: Place, set: LexiconSet): string | false | undefined;
}
