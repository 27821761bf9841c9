import { dirname } from "node:path";
import { FILE_CODES, getLintSeverity } from "../../checks/lint-json-files.js";
import { ALL_RULES, RULE_SETS } from "../../checks/style/rule-sets.js";
import type { StyleRule } from "../../checks/style/rule.js";
import { UsageError, UserError } from "../../common/errors.js";
import { getOwn, objectAt, quoteValue } from "../../common/json.js";
import { findClosestName } from "../../common/spelling-suggestions.js";
import { toDisplayPath } from "../../disk/paths.js";
import { SEVERITIES } from "../../lexicon/findings.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/library-names.js";
import { readYaml } from "../../project/read-yaml.js";
import { resolveRuleFiles, RULE_FILE_PREFIX, type Configuration } from "../../project/tspconfig.js";

export interface LintSettings {
  rules: StyleRule[];
  /** The codes of warnings that are switched off. */
  disabled: Set<string>;
  warnAsError: boolean;
}

const PREFIX = `${LIBRARY_NAME}/`;

/** Applies the project's `linter` settings as the compiler does, and then the command-line flags. */
export function resolveLintSettings(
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
    if (!entry.startsWith(RULE_FILE_PREFIX)) continue;
    const path = entry.slice(RULE_FILE_PREFIX.length);
    if (visited.includes(path))
      throw new UserError(`${toDisplayPath(path)} extends itself. Fix "extends".`);
    const values = readYaml(path, `Fix the "${RULE_FILE_PREFIX}" entry that names it.`);
    if (typeof values === "string") throw new UserError(values);
    const unknownKey = Object.keys(values).find((key) => !/^(extends|enable|disable)$/.test(key));
    if (unknownKey !== undefined) {
      throw new UserError(
        `${toDisplayPath(path)} has the key "${unknownKey}", and a rule set has only "extends", "enable" and "disable". Put those at its top.`,
      );
    }
    applyRuleSet(state, resolveRuleFiles(dirname(path), values), [...visited, path]);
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
  const set = getOwn(RULE_SETS, name);
  if (set) return set.map((rule) => rule.name);
  const codes = [
    ...ALL_RULES.map((rule) => rule.name),
    ...Object.keys({ ...SEVERITIES, ...FILE_CODES }),
  ];
  if (codes.includes(name) && getLintSeverity(name) === "warning") return [name];
  if (codes.includes(name))
    throw new UsageError(`${name} is an error, so it cannot be switched on or off.`);
  const suggestion = findClosestName(name, [...codes, ...Object.keys(RULE_SETS)]);
  throw new UsageError(
    `${quoteValue(name)} is no rule or set. ${suggestion ? `Did you mean ${suggestion}?` : `The sets are: ${Object.keys(RULE_SETS).join(", ")}.`}`,
  );
}
