import { isRequired } from "../../../lexicon/required-and-nullable.js";
import type { StyleRule } from "../rule.js";

export const booleanDefault: StyleRule = {
  name: "boolean-default",
  description: "Optional booleans default to false.",
  isBreaking: true,
  check(place) {
    if (place.kind !== "boolean" || place.node.default !== true) return;
    const { parent } = place;
    const isField = parent?.kind === "object" || parent?.kind === "params";
    return (
      !(isField && isRequired(parent.node, String(place.name))) &&
      "Turn this option around, so that leaving it out means false: excludeReplies, not includeReplies = true."
    );
  },
};
