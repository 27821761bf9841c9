import { defineLinter, type LinterDefinition, type LinterRuleSet } from "@typespec/compiler";
import type { StyleRule } from "../checks/style/rule.js";
import { ALL_RULES, RULE_SETS } from "../checks/style/sets.js";
import { LIBRARY_NAME } from "../library/names.js";
import { toLinterRule } from "./rule.js";

const toRuleSet = (rules: StyleRule[]): LinterRuleSet => ({
  enable: Object.fromEntries(rules.map(({ name }) => [`${LIBRARY_NAME}/${name}`, true])),
});

export const $linter: LinterDefinition = defineLinter({
  rules: ALL_RULES.map(toLinterRule),
  ruleSets: Object.fromEntries(
    Object.entries(RULE_SETS).map(([name, rules]) => [name, toRuleSet(rules)]),
  ),
});
