import type { StyleRule } from "../rule.js";

export const lexiconAndGroup: StyleRule = {
  name: "lexicon-and-group",
  description: "No name is both a lexicon and a group.",
  isBreaking: true,
  check: ({ kind, document }, set) =>
    kind === "document" &&
    set.isGroup(document.id) &&
    `${document.id} is both a lexicon and the group of others, which confuses people and code generators. Rename one.`,
};
