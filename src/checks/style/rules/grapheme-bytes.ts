import type { StyleRule } from "../rule.js";

export const graphemeBytes: StyleRule = {
  name: "grapheme-bytes",
  description: "A grapheme limit comes with a byte limit 10 to 20 times as large.",
  isBreaking: true,
  check(place, _, wording) {
    if (place.kind !== "string" || !place.node.maxGraphemes) return;
    const { maxGraphemes, maxLength } = place.node;
    const minBytes = maxGraphemes * 10;
    const maxBytes = maxGraphemes * 20;
    if (maxLength === undefined)
      return `One grapheme can be of any size, so add ${wording(`@maxLength(${minBytes})`, `"maxLength": ${minBytes}`)} to limit the bytes too.`;
    return (
      (maxLength < minBytes || maxLength > maxBytes) &&
      `Allow 10 to 20 bytes for each grapheme, so that text in every script fits: a ${wording("@maxLength", '"maxLength"')} from ${minBytes} to ${maxBytes}.`
    );
  },
};
