import type { StyleRule } from "../rule.js";

export const formatWithLength: StyleRule = {
  name: "format-with-length",
  description: "A string with a format has no length limit.",
  isBreaking: true,
  check(place) {
    if (place.kind !== "string" || !place.node.format) return;
    const hasLimit = Object.keys(place.node).some((key) =>
      /^(min|max)(Length|Graphemes)$/.test(key),
    );
    return (
      hasLimit && `The format ${place.node.format} has limits of its own. Remove the length limit.`
    );
  },
};
