import type { StyleRule } from "../rule.js";

export const closedSet: StyleRule = {
  name: "closed-set",
  description: "Enums and unions are open.",
  isBreaking: true,
  check(place) {
    if (place.kind === "union" && place.node.closed)
      return "No type can ever join a closed union. Remove @closed.";
    const isEnum =
      (place.kind === "string" || place.kind === "integer") && place.node.enum !== undefined;
    const remedy =
      place.kind === "string" ? "Remove @closed and add string." : "Use integer with limits.";
    return isEnum && `No value can ever join an enum. ${remedy}`;
  },
};
