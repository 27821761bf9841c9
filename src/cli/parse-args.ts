import { parseArgs } from "node:util";
import { describeError } from "../common/describe-error.js";
import { UsageError } from "../common/errors.js";
import { getOwn } from "../common/json.js";
import { findClosestName } from "../common/spelling-suggestions.js";
import { tryStat } from "../disk/tracked-fs.js";
import type { Command, Options } from "./command.js";
import { expandWildcards } from "./expand-wildcards.js";

const COMMON_OPTIONS = {
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

const PATH_FLAGS = ["against", "check", "lexicons", "load"];

/** Other tools' flag names, each with our equivalents. The first one that the command has is suggested. */
const FLAG_SYNONYMS: [RegExp, string[]][] = [
  [/^(o|out|output|out(put)?-?dir)$/, ["out", "lexicons"]],
  [/^(d|i|dir|folder|path|input|src|schemas)$/, ["lexicons"]],
  [/^(dry-?run|no-emit)$/, ["check"]],
  [/^check$/, ["dry-run"]],
  [/^(base|baseline|since|from)$/, ["against"]],
  [/^(strict|warnings-as-errors)$/, ["warn-as-error"]],
  [/^format$/, ["json"]],
];

export interface ParsedCommandLine {
  flags: Record<string, unknown>;
  operands: string[];
}

export function parseCommandLine(args: string[], command: Command | undefined): ParsedCommandLine {
  const documented: Options = { ...command?.options, ...COMMON_OPTIONS };
  const legacy = Object.entries(command?.legacyFlags ?? {});
  const options = {
    ...documented,
    ...Object.fromEntries(legacy.map(([name]) => [name, { type: "string" } as const])),
  };
  assertKnownFlags(args, options, Object.keys(documented), command);
  const { values, positionals } = withUsageErrors(() =>
    parseArgs({ args, options, allowPositionals: command !== undefined }),
  );
  const flags: Record<string, unknown> = { ...values };
  for (const [name, current] of legacy.filter(([name]) => name in flags)) {
    flags[current] ??= flags[name];
    if (flags[current] !== flags[name])
      throw new UsageError(`--${name} is the same as --${current} here. Give only --${current}.`);
    Reflect.deleteProperty(flags, name);
  }
  for (const name of PATH_FLAGS) expandPathFlag(flags, name);
  const { lexicons } = flags;
  if (typeof lexicons === "string" && (lexicons === "" || tryStat(lexicons)?.isFile()))
    throw new UsageError("--lexicons needs a folder.");
  // What follows `--` may be another program's arguments.
  const literalCount = args.includes("--") ? args.length - args.indexOf("--") - 1 : 0;
  const operands = positionals.flatMap((operand, index) =>
    index < positionals.length - literalCount ? expandWildcards(operand) : operand,
  );
  return { flags, operands };
}

function expandPathFlag(flags: Record<string, unknown>, name: string): void {
  const value = flags[name];
  if (Array.isArray(value)) flags[name] = value.flatMap(expandWildcards);
  if (typeof value !== "string") return;
  const [match, ...others] = expandWildcards(value);
  if (others.length > 0)
    throw new UsageError(
      `--${name} takes one path, and the wildcard matches ${others.length + 1}.`,
    );
  flags[name] = match;
}

/** The messages never include a flag's value, which might be a secret. */
function assertKnownFlags(
  args: string[],
  options: Options,
  documented: string[],
  command: Command | undefined,
): void {
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind !== "option" || getOwn(options, token.name)) continue;
    // parseArgs reads `-json` as four short flags.
    const word = /^-([a-z][a-z-]+)(=|$)/.exec(args[token.index] ?? "")?.[1];
    const suggestion =
      (word && suggestFlag(word, documented)) ?? suggestFlag(token.name, documented);
    const advice = suggestion
      ? ` Did you mean --${suggestion}?`
      : getUnknownFlagHint(token.name, command);
    throw new UsageError(
      `Unknown option '${word && suggestion ? `-${word}` : token.rawName}'.${advice}`,
    );
  }
}

function getUnknownFlagHint(name: string, command: Command | undefined): string {
  if (!command) return " Name the command first, and its options after it.";
  if (/^(namespace|pattern)s?$/.test(name) && command.help.includes("patterns..."))
    return " Give patterns with no flag, as in 'com.example.*'.";
  return "";
}

function suggestFlag(name: string, documented: string[]): string | undefined {
  const [prefixMatch, secondPrefixMatch] = documented.filter(
    (each) => name.length > 2 && each.startsWith(name),
  );
  return (
    findClosestName(name, documented) ??
    (secondPrefixMatch ? undefined : prefixMatch) ??
    FLAG_SYNONYMS.find(([pattern]) => pattern.test(name))?.[1].find((each) =>
      documented.includes(each),
    )
  );
}

function withUsageErrors<T>(parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    // Only the first sentence is sure to name the option without its value.
    throw new UsageError(`${describeError(error).split(/\.\s/)[0]?.replace(/\.$/, "")}.`);
  }
}
