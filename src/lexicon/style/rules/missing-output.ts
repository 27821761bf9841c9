import type { StyleRule } from "../rule.js";

export const missingOutput: StyleRule = {
  name: "missing-output",
  description: "Queries and procedures have an output.",
  isBreaking: false,
  check: (place) =>
    (place.kind === "query" || place.kind === "procedure") &&
    !place.node.output &&
    "Return `{}` in place of void, so that fields can be added later. The server must then answer with a JSON body.",
};
