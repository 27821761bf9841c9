import { dirname } from "node:path";
import { FILE_CODES, severityOf } from "../../checks/lint.js";
import type { StyleRule } from "../../checks/style/rule.js";
import { ALL_RULES, RULE_SETS } from "../../checks/style/sets.js";
import { UsageError, UserError } from "../../common/errors.js";
import { objectAt, own, show } from "../../common/json.js";
import { nearMiss } from "../../common/near-miss.js";
import { shownPath } from "../../disk/read.js";
import { SEVERITIES } from "../../lexicon/findings.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/names.js";
import { RULE_FILE, withRuleFilesFrom, type Configuration } from "../../project/configuration.js";
import { readYaml } from "../../project/yaml-file.js";

export interface LintSettings {
  rules: StyleRule[];
  /** The codes of warnings that are switched off. */
  disabled: Set<string>;
  warnAsError: boolean;
}

const PREFIX = `${LIBRARY_NAME}/`;

/** What the project turns on, as the compiler reads it, and then the flags. */
export function lintSettings(
  config: Configuration | undefined,
  enable: string[],
  disable: string[],
): LintSettings {
  const state: RuleState = {
    enabled: new Set(config ? [] : codesNamed("recommended")),
    disabled: new Set(),
  };
  applyRuleSet(state, objectAt(config?.values, "linter") ?? {}, []);
  switchOn(state, enable.flatMap(codesNamed));
  const { enabled, disabled } = state;
  for (const code of disable.flatMap(codesNamed)) disabled.add(code);
  return {
    rules: ALL_RULES.filter(({ name }) => enabled.has(name) && !disabled.has(name)),
    disabled,
    warnAsError: config?.values["warn-as-error"] === true,
  };
}

interface RuleState {
  enabled: Set<string>;
  disabled: Set<string>;
}

function switchOn({ enabled, disabled }: RuleState, codes: string[]): void {
  for (const code of codes) {
    enabled.add(code);
    disabled.delete(code);
  }
}

/** Undefined for another library's rule. Newer compilers take a short name too. */
function ourName(written: unknown): string | undefined {
  const prefix = [LIBRARY_NAME, TYPELEX_ALIAS, "lexicon"].find((name) =>
    String(written).startsWith(`${name}/`),
  );
  return prefix && String(written).slice(prefix.length + 1);
}

/** In the compiler's order, where a later word wins. @param within The files that led here. */
function applyRuleSet(state: RuleState, ruleSet: Record<string, unknown>, within: string[]): void {
  for (const entry of [ruleSet.extends ?? []].flat().map(String)) {
    const name = ourName(entry);
    if (name) switchOn(state, codesNamed(name));
    if (!entry.startsWith(RULE_FILE)) continue;
    const path = entry.slice(RULE_FILE.length);
    if (within.includes(path))
      throw new UserError(`${shownPath(path)} extends itself. Fix "extends".`);
    const values = readYaml(path, `Fix the "${RULE_FILE}" entry that names it.`);
    if (typeof values === "string") throw new UserError(values);
    const stray = Object.keys(values).find((key) => !/^(extends|enable|disable)$/.test(key));
    if (stray !== undefined) {
      throw new UserError(
        `${shownPath(path)} has the key "${stray}", and a rule set has only "extends", "enable" and "disable". Put those at its top.`,
      );
    }
    applyRuleSet(state, withRuleFilesFrom(dirname(path), values), [...within, path]);
  }
  const switchedOn = Object.entries(objectAt(ruleSet, "enable") ?? {}).filter(
    ([, value]) => value !== false,
  );
  switchOn(state, switchedOn.flatMap(([written]) => ourName(written) ?? []).flatMap(codesNamed));
  for (const name of Object.keys(objectAt(ruleSet, "disable") ?? {}).flatMap(
    (written) => ourName(written) ?? [],
  ))
    state.disabled.add(name);
}

/** A set's rules, or one rule or warning. */
function codesNamed(written: string): string[] {
  const name = written.replace(PREFIX, "");
  const set = own(RULE_SETS, name);
  if (set) return set.map((rule) => rule.name);
  const codes = [
    ...ALL_RULES.map((rule) => rule.name),
    ...Object.keys({ ...SEVERITIES, ...FILE_CODES }),
  ];
  if (codes.includes(name) && severityOf(name) === "warning") return [name];
  if (codes.includes(name))
    throw new UsageError(`${name} is an error, so it cannot be switched on or off.`);
  const meant = nearMiss(name, [...codes, ...Object.keys(RULE_SETS)]);
  throw new UsageError(
    `${show(name)} is no rule or set. ${meant ? `Did you mean ${meant}?` : `The sets are: ${Object.keys(RULE_SETS).join(", ")}.`}`,
  );
}
