import { quoteValue } from "../../../common/json.js";
import { parseRef } from "../../../lexicon/refs.js";
import { getPlaceRefs } from "../../../lexicon/walk-document.js";
import type { StyleRule } from "../rule.js";

export const refToRecord: StyleRule = {
  name: "ref-to-record",
  description:
    "Refs and unions point at objects, which every SDK can validate, and not at records.",
  isBreaking: true,
  check(place, set, wording) {
    const ref = getPlaceRefs(place).find(
      (each) => set.scope.getKind(parseRef(each, place.document.id)) === "record",
    );
    if (ref === undefined) return;
    const consequence =
      place.slot === "schema" && place.kind === "ref"
        ? "As a whole body, @atproto/lexicon does not check it, and atcute's code fails to type-check"
        : "@atproto/lexicon throws on valid data here";
    const fix = wording(
      "Move its fields to `model Details`, leave `model Main { ...Details }`, and refer to Details. If it is someone else's, give a model of your own the same fields",
      "Refer to an object def with the same fields",
    );
    return `${quoteValue(ref)} is a record. ${consequence}. ${fix}, or use unknown.`;
  },
};
