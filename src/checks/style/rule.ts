import type { Place } from "../../lexicon/walk-document.js";
import type { Wording } from "../typespec-or-json-wording.js";
import type { LexiconSet } from "./lexicon-set.js";

export interface StyleRule {
  name: string;
  description: string;
  /** Whether following the advice changes what validates, or a name that others use. */
  isBreaking: boolean;
  /** Returns advice if the node breaks the rule. */
  check(place: Place, set: LexiconSet, wording: Wording): string | false | undefined;
}

/** Returns a rule's advice for a node, with a warning if following it is a breaking change. */
export function runStyleRule(
  rule: StyleRule,
  place: Place,
  set: LexiconSet,
  wording: Wording,
): string | undefined {
  const advice = rule.check(place, set, wording);
  if (!advice || !rule.isBreaking) return advice || undefined;
  return `${advice} If this lexicon is already published, that change would break it: use ${wording("#suppress", "--accept-lint")} instead.`;
}
