import { styleRule } from "../rule.js";

export const unknownInRecord = styleRule({
  name: "unknown-in-record",
  description: "Records have no field of type unknown.",
  isBreaking: true,
  check: (place, survey) =>
    place.kind === "unknown" &&
    survey.isStored(place) &&
    "The specification advises against unknown in a record. Use an open union, such as `unknown | never`, whose values say what they are.",
});
