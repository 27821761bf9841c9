import { quoteValue } from "../../../common/json.js";
import { definesKey } from "../../../lexicon/walk-document.js";
import type { StyleRule } from "../rule.js";

export const unknownKey: StyleRule = {
  name: "unknown-key",
  description: "A lexicon has only the keys that the specification defines.",
  isBreaking: false,
  check(place) {
    const isOpen = place.kind === "future" || place.kind === "permission";
    const key = isOpen
      ? undefined
      : Object.keys(place.node).find((each) => !definesKey(place, each));
    return (
      key !== undefined &&
      `@atproto/lex-cli copies the key ${quoteValue(key)} into its code, which then fails to type-check. Say it in the description instead.`
    );
  },
};
