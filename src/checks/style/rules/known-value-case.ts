import { quoteValue } from "../../../common/json.js";
import { isNsid, parseRef } from "../../../lexicon/refs.js";
import type { StyleRule } from "../rule.js";

export const knownValueCase: StyleRule = {
  name: "known-value-case",
  description: "Known values are kebab-case.",
  isBreaking: true,
  check(place) {
    // A format decides its values' spelling, and a token is a ref.
    if (place.kind !== "string" || place.node.format) return;
    const invalid = place.node.knownValues?.filter(
      (value) =>
        !/^!?[a-z0-9]+(-[a-z0-9]+)*$/.test(value) &&
        !isNsid(parseRef(value, place.document.id).nsid),
    );
    return !!invalid?.length && `Write the known values ${quoteValue(invalid)} in kebab-case.`;
  },
};
