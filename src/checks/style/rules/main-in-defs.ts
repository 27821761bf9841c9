import type { StyleRule } from "../rule.js";

export const mainInDefs: StyleRule = {
  name: "main-in-defs",
  description: "A .defs lexicon has no main.",
  isBreaking: true,
  check: ({ slot, name, document }) =>
    slot === "defs" &&
    name === "main" &&
    document.id.endsWith(".defs") &&
    "A .defs lexicon is for shared defs. Rename its main def, or move it to a lexicon of its own.",
};
