import { isValuePlace } from "../../../lexicon/walk-document.js";
import type { StyleRule } from "../rule.js";

export const closedSet: StyleRule = {
  name: "closed-set",
  description: "Enums and unions are open.",
  isBreaking: true,
  check(place, _, wording) {
    if (place.kind === "union" && place.node.closed)
      return `No type can ever join a closed union. Remove ${wording("@closed", '"closed"')}.`;
    const isEnum = isValuePlace(place) && "enum" in place.node && place.kind !== "boolean";
    const fix =
      place.kind === "string"
        ? wording("Remove @closed and add string.", 'Write "knownValues" in place of "enum".')
        : "Use an integer with limits.";
    return isEnum && `No value can ever join an enum. ${fix}`;
  },
};
