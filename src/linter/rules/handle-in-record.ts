import { styleRule } from "../rule.js";

export const handleInRecord = styleRule({
  name: "handle-in-record",
  description: "Records name accounts by DID.",
  isBreaking: true,
  check: (place, survey) =>
    place.kind === "string" &&
    place.node.format === "handle" &&
    survey.isStored(place) &&
    "A handle can change or pass to someone else, and the record would not follow. Use did.",
});
