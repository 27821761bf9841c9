import { defineLinter, type LinterDefinition } from "@typespec/compiler";
import { ALL_RULES, RECOMMENDED } from "../lexicon/style/sets.js";
import { LIBRARY_NAME } from "../library/names.js";
import { toLinterRule } from "./rule.js";

// The compiler makes the set `all` itself.
export const $linter: LinterDefinition = defineLinter({
  rules: ALL_RULES.map(toLinterRule),
  ruleSets: {
    recommended: {
      enable: Object.fromEntries(RECOMMENDED.map(({ name }) => [`${LIBRARY_NAME}/${name}`, true])),
    },
  },
});
