import { quoteValue } from "../../../common/json.js";
import { formatRef, isNsid, parseRef, toCanonicalRef } from "../../../lexicon/refs.js";
import type { StyleRule } from "../rule.js";

export const tokenSpelling: StyleRule = {
  name: "token-spelling",
  description: "A token is spelled as data holds it: in full, and with no #main.",
  isBreaking: false,
  check(place, set, wording) {
    if (place.kind !== "string") return;
    const { knownValues = [], enum: allowed = [], default: fallback, const: constant } = place.node;
    const { id } = place.document;
    const misspelt = [...knownValues, ...allowed, fallback, constant].find((value) => {
      if (!value?.includes("#") && !value?.startsWith("lex:")) return false;
      const address = parseRef(value, id);
      // "#fff" is a colour, unless there is such a def.
      const isDef = !value.startsWith("#") || set.scope.getKind(address) !== "missing";
      return isDef && isNsid(address.nsid) && formatRef(address) !== value;
    });
    if (misspelt === undefined) return;
    const fix = wording(
      "Refer to the token by its name",
      `Write ${quoteValue(toCanonicalRef(misspelt, id))}`,
    );
    return `Data never holds a token as ${quoteValue(misspelt)}, since values are compared as they are. ${fix}, unless apps already store this spelling.`;
  },
};
