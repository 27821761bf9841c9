import { suggestLengthLimit } from "../length-limit-advice.js";
import type { StyleRule } from "../rule.js";

export const unlimitedKnownValues: StyleRule = {
  name: "unlimited-known-values",
  description: "Strings with known values in records have a length limit too.",
  isBreaking: true,
  check(place, set, wording) {
    if (place.kind !== "string" || !place.node.knownValues) return;
    const isLimited = ["maxLength", "maxGraphemes", "format", "const"].some(
      (key) => key in place.node,
    );
    return (
      !isLimited &&
      set.isStored(place) &&
      `Known values are only suggestions, so a record can hold any amount here. ${suggestLengthLimit(place, wording)}.`
    );
  },
};
