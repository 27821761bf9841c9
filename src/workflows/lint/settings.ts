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

/** Applies the project's `linter` settings as the compiler does, and then the command-line flags. */
export function lintSettings(
  config: Configuration | undefined,
  enable: string[],
  disable: string[],
): LintSettings {
  const state: RuleState = {
    enabled: new Set(config ? [] : resolveCodes("recommended")),
    disabled: new Set(),
  };
  applyRuleSet(state, objectAt(config?.values, "linter") ?? {}, []);
  enableRules(state, enable.flatMap(resolveCodes));
  const { enabled, disabled } = state;
  for (const code of disable.flatMap(resolveCodes)) disabled.add(code);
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

function enableRules({ enabled, disabled }: RuleState, codes: string[]): void {
  for (const code of codes) {
    enabled.add(code);
    disabled.delete(code);
  }
}

/** Returns undefined for another library's rule. Newer compilers also accept the short prefix `lexicon`. */
function stripLibraryPrefix(fullName: unknown): string | undefined {
  const prefix = [LIBRARY_NAME, TYPELEX_ALIAS, "lexicon"].find((name) =>
    String(fullName).startsWith(`${name}/`),
  );
  return prefix && String(fullName).slice(prefix.length + 1);
}

/**
 * Applies `extends`, `enable` and `disable` in the compiler's order, in which later entries win.
 * @param visited The rule files that led to this one.
 */
function applyRuleSet(state: RuleState, ruleSet: Record<string, unknown>, visited: string[]): void {
  for (const entry of [ruleSet.extends ?? []].flat().map(String)) {
    const name = stripLibraryPrefix(entry);
    if (name) enableRules(state, resolveCodes(name));
    if (!entry.startsWith(RULE_FILE)) continue;
    const path = entry.slice(RULE_FILE.length);
    if (visited.includes(path))
      throw new UserError(`${shownPath(path)} extends itself. Fix "extends".`);
    const values = readYaml(path, `Fix the "${RULE_FILE}" entry that names it.`);
    if (typeof values === "string") throw new UserError(values);
    const unknownKey = Object.keys(values).find((key) => !/^(extends|enable|disable)$/.test(key));
    if (unknownKey !== undefined) {
      throw new UserError(
        `${shownPath(path)} has the key "${unknownKey}", and a rule set has only "extends", "enable" and "disable". Put those at its top.`,
      );
    }
    applyRuleSet(state, withRuleFilesFrom(dirname(path), values), [...visited, path]);
  }
  const enabledEntries = Object.entries(objectAt(ruleSet, "enable") ?? {}).filter(
    ([, value]) => value !== false,
  );
  enableRules(
    state,
    enabledEntries
      .flatMap(([fullName]) => stripLibraryPrefix(fullName) ?? [])
      .flatMap(resolveCodes),
  );
  for (const key of Object.keys(objectAt(ruleSet, "disable") ?? {})) {
    const name = stripLibraryPrefix(key);
    if (name !== undefined) state.disabled.add(name);
  }
}

/** Returns the codes of a rule set, or the code of a single rule or warning. */
function resolveCodes(fullName: string): string[] {
  const name = fullName.replace(PREFIX, "");
  const set = own(RULE_SETS, name);
  if (set) return set.map((rule) => rule.name);
  const codes = [
    ...ALL_RULES.map((rule) => rule.name),
    ...Object.keys({ ...SEVERITIES, ...FILE_CODES }),
  ];
  if (codes.includes(name) && severityOf(name) === "warning") return [name];
  if (codes.includes(name))
    throw new UsageError(`${name} is an error, so it cannot be switched on or off.`);
  const suggestion = nearMiss(name, [...codes, ...Object.keys(RULE_SETS)]);
  throw new UsageError(
    `${show(name)} is no rule or set. ${suggestion ? `Did you mean ${suggestion}?` : `The sets are: ${Object.keys(RULE_SETS).join(", ")}.`}`,
  );
}
