import { suggestLengthLimit } from "../length-limit-advice.js";
import type { StyleRule } from "../rule.js";

export const unlimitedLength: StyleRule = {
  name: "unlimited-length",
  description: "Strings and bytes in records have a length limit.",
  isBreaking: true,
  check(place, set, wording) {
    if (place.kind !== "string" && place.kind !== "bytes") return;
    const bounds = ["maxLength", "maxGraphemes", "format", "enum", "const", "knownValues"];
    if (bounds.some((key) => key in place.node) || !set.isStored(place)) return;
    const alternative = place.kind === "string" ? ", or use a format such as uri" : "";
    const subject = place.slot === "items" ? "each item of this array" : "this field";
    return `A record can hold any amount in ${subject}. ${suggestLengthLimit(place, wording)}${alternative}.`;
  },
};
