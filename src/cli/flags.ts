import { parseArgs } from "node:util";
import { describeError } from "../common/describe-error.js";
import { UsageError } from "../common/errors.js";
import { own } from "../common/json.js";
import { nearMiss } from "../common/near-miss.js";
import { statOf } from "../disk/files.js";
import type { Command, Options } from "./command.js";

const COMMON = {
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

/** What other tools call a flag, and ours that may be meant, of which the first that the command has is offered. */
const OTHER_NAMES: [RegExp, string[]][] = [
  [/^(o|out|output|out(put)?-?dir)$/, ["out", "lexicons"]],
  [/^(d|i|dir|folder|path|input|src|schemas)$/, ["lexicons"]],
  [/^(dry-?run|no-emit)$/, ["check"]],
  [/^check$/, ["dry-run"]],
  [/^(base|baseline|since|from)$/, ["against"]],
  [/^(strict|warnings-as-errors)$/, ["warn-as-error"]],
  [/^format$/, ["json"]],
];

export interface ParsedCall {
  flags: Record<string, unknown>;
  operands: string[];
}

export function parseCall(args: string[], command: Command | undefined): ParsedCall {
  const taught: Options = { ...command?.options, ...COMMON };
  const former = Object.entries(command?.formerFlags ?? {});
  const options = {
    ...taught,
    ...Object.fromEntries(former.map(([name]) => [name, { type: "string" } as const])),
  };
  refuseUnknown(args, options, Object.keys(taught), command);
  const { values, positionals } = strictly(() =>
    parseArgs({ args, options, allowPositionals: command !== undefined }),
  );
  const flags: Record<string, unknown> = { ...values };
  for (const [name, current] of former.filter(([name]) => name in flags)) {
    if ((flags[current] ??= flags[name]) !== flags[name])
      throw new UsageError(`--${name} is the same as --${current} here. Give only --${current}.`);
    Reflect.deleteProperty(flags, name);
  }
  const { lexicons } = flags;
  if (typeof lexicons === "string" && (lexicons === "" || statOf(lexicons)?.isFile()))
    throw new UsageError("--lexicons needs a folder.");
  return { flags, operands: positionals };
}

/** No message repeats a flag's value, which might be a secret. */
function refuseUnknown(
  args: string[],
  options: Options,
  taught: string[],
  command: Command | undefined,
): void {
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind !== "option" || own(options, token.name)) continue;
    // `-json` is read as four letters.
    const word = /^-([a-z][a-z-]+)(=|$)/.exec(args[token.index] ?? "")?.[1];
    const meant = (word && meantBy(word, taught)) ?? meantBy(token.name, taught);
    const advice = meant
      ? ` Did you mean --${meant}?`
      : !command
        ? " Name the command first, and its options after it."
        : /^(namespace|pattern)s?$/.test(token.name) && command.help.includes("patterns...")
          ? " Give patterns with no flag, as in 'com.example.*'."
          : "";
    throw new UsageError(
      `Unknown option '${word && meant ? `-${word}` : token.rawName}'.${advice}`,
    );
  }
}

function meantBy(name: string, taught: string[]): string | undefined {
  const [begun, second] = taught.filter((each) => name.length > 2 && each.startsWith(name));
  return (
    nearMiss(name, taught) ??
    (second ? undefined : begun) ??
    OTHER_NAMES.find(([form]) => form.test(name))?.[1].find((each) => taught.includes(each))
  );
}

function strictly<T>(parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    // Only the first sentence is sure to name the option without its value.
    throw new UsageError(`${describeError(error).split(/\.\s/)[0]?.replace(/\.$/, "")}.`);
  }
}
