import { isPrimaryKind } from "../../../lexicon/types.js";
import type { StyleRule } from "../rule.js";

export const missingDescription: StyleRule = {
  name: "missing-description",
  description: "Records, methods, permission sets and tokens have a description.",
  isBreaking: false,
  check(place, _, wording) {
    if (place.kind !== "token" && !isPrimaryKind(place.kind)) return;
    // A permission set's detail describes it just as well.
    if (place.kind === "permission-set" && place.node.detail) return;
    return (
      !place.node.description &&
      `Describe this ${place.kind} in ${wording("a doc comment", 'a "description"')}: it is all that other developers have to go on.`
    );
  },
};
