import type { Place } from "../../lexicon/walk.js";
import type { Wording } from "../wording.js";
import type { LexiconSet } from "./lexicon-set.js";

export interface StyleRule {
  name: string;
  description: string;
  /** Whether following the advice changes what validates, or a name that others use. */
  isBreaking: boolean;
  /** Advice for one node of a document, or nothing. */
  check(place: Place, set: LexiconSet, say: Wording): string | false | undefined;
}

/** A rule's advice for a node, with a caution where following it would be a break. */
export function adviceFor(
  rule: StyleRule,
  place: Place,
  set: LexiconSet,
  say: Wording,
): string | undefined {
  const advice = rule.check(place, set, say);
  if (!advice || !rule.isBreaking) return advice || undefined;
  return `${advice} If this lexicon is already published, that change would break it: use ${say("#suppress", "--accept-lint")} instead.`;
}
