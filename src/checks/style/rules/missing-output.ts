import type { StyleRule } from "../rule.js";

export const missingOutput: StyleRule = {
  name: "missing-output",
  description: "Queries and procedures have an output.",
  isBreaking: false,
  check: (place, _, wording) =>
    (place.kind === "query" || place.kind === "procedure") &&
    !place.node.output &&
    `${wording("Return `{}` in place of void", 'Add an "output" whose schema is an empty object')}, so that fields can be added later. The server must then answer with a JSON body.`,
};
