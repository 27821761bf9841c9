import type { StyleRule } from "../rule.js";

export const handleInRecord: StyleRule = {
  name: "handle-in-record",
  description: "Records name accounts by DID.",
  isBreaking: true,
  check: (place, set, wording) =>
    place.kind === "string" &&
    place.node.format === "handle" &&
    set.isStored(place) &&
    `A handle can change or pass to someone else, and the record would not follow. Use ${wording("did", 'the format "did"')}.`,
};
