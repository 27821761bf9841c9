import type { StyleRule } from "../rule.js";

export const unknownInRecord: StyleRule = {
  name: "unknown-in-record",
  description: "Records have no field of type unknown.",
  isBreaking: true,
  check: (place, set, wording) =>
    place.kind === "unknown" &&
    set.isStored(place) &&
    `The specification advises against unknown in a record. Use an open union, such as ${wording("`unknown | never`", '{ "type": "union", "refs": [] }')}, whose values say what they are.`,
};
