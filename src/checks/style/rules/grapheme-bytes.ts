import type { StyleRule } from "../rule.js";

export const graphemeBytes: StyleRule = {
  name: "grapheme-bytes",
  description: "A grapheme limit comes with a byte limit 10 to 20 times as large.",
  isBreaking: true,
  check(place, _, say) {
    if (place.kind !== "string" || !place.node.maxGraphemes) return;
    const { maxGraphemes, maxLength } = place.node;
    const [least, most] = [maxGraphemes * 10, maxGraphemes * 20];
    if (maxLength === undefined)
      return `One grapheme can be of any size, so add ${say(`@maxLength(${least})`, `"maxLength": ${least}`)} to limit the bytes too.`;
    return (
      (maxLength < least || maxLength > most) &&
      `Allow 10 to 20 bytes for each grapheme, so that text in every script fits: a ${say("@maxLength", '"maxLength"')} from ${least} to ${most}.`
    );
  },
};
