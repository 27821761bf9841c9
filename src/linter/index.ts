import { defineLinter, type LinterDefinition, type LinterRuleSet } from "@typespec/compiler";
import { ALL_RULES, RULE_SETS } from "../checks/style/rule-sets.js";
import type { StyleRule } from "../checks/style/rule.js";
import { LIBRARY_NAME } from "../library/library-names.js";
import { toLinterRule } from "./style-rule-adapter.js";

const toRuleSet = (rules: StyleRule[]): LinterRuleSet => ({
  enable: Object.fromEntries(rules.map(({ name }) => [`${LIBRARY_NAME}/${name}`, true])),
});

export const $linter: LinterDefinition = defineLinter({
  rules: ALL_RULES.map(toLinterRule),
  ruleSets: Object.fromEntries(
    Object.entries(RULE_SETS).map(([name, rules]) => [name, toRuleSet(rules)]),
  ),
});
