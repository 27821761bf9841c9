import { FILE_CODES, severityOf } from "../checks/lint.js";
import type { StyleRule } from "../checks/style/rule.js";
import { ALL_RULES, RULE_SETS } from "../checks/style/sets.js";
import { UsageError } from "../common/failure.js";
import { objectAt, own, show } from "../common/json.js";
import { nearMiss } from "../common/near-miss.js";
import { SEVERITIES } from "../lexicon/findings.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../library/names.js";
import type { Configuration } from "./configuration.js";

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
  const linter = objectAt(config?.values, "linter");
  const ours = (names: unknown[]): string[] =>
    names
      .map((name) => String(name).replace(`${TYPELEX_ALIAS}/`, PREFIX))
      .filter((name) => name.startsWith(PREFIX));
  const switchedOn = Object.entries(objectAt(linter, "enable") ?? {}).filter(
    ([, value]) => value !== false,
  );
  const configured = config
    ? ours([...[linter?.extends ?? []].flat(), ...switchedOn.map(([name]) => name)])
    : ["recommended"];

  const asked = enable.flatMap(codesNamed);
  const silenced = ours(Object.keys(objectAt(linter, "disable") ?? {})).map((name) =>
    name.slice(PREFIX.length),
  );
  const disabled = new Set([
    ...silenced.filter((code) => !asked.includes(code)),
    ...disable.flatMap(codesNamed),
  ]);
  const enabled = new Set([...configured.flatMap(codesNamed), ...asked]);
  return {
    rules: ALL_RULES.filter(({ name }) => enabled.has(name) && !disabled.has(name)),
    disabled,
    warnAsError: config?.values["warn-as-error"] === true,
  };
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
