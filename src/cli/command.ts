import type { ParseArgsConfig } from "node:util";
import { causeOf } from "../disk/errors.js";
import { Failure, UsageError } from "../failure.js";
import { show } from "../lexicon/json.js";
import { Patterns } from "../lexicon/patterns.js";

export const EXIT = { fine: 0, findings: 1, wrongCall: 2 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

export type Options = NonNullable<ParseArgsConfig["options"]>;

export type Flags<T extends Options> = {
  [Name in keyof T]?: T[Name] extends { multiple: true }
    ? string[]
    : T[Name]["type"] extends "string"
      ? string
      : boolean;
};

export interface Command<T extends Options = Options> {
  help: string;
  options: T;
  run(operands: string[], flags: Flags<T>): Promise<ExitCode>;
}

export function defineCommand<const T extends Options>(command: Command<T>): Command {
  return command as unknown as Command;
}

export function parsePatterns(operands: string[]): Patterns {
  if (operands.length === 0) {
    throw new UsageError("Name the lexicons that you own, as in 'com.example.*'.");
  }
  const invalid = operands.find((pattern) => !Patterns.isValid(pattern));
  if (invalid === undefined) return new Patterns(operands);
  throw new UsageError(
    `${show(invalid)} is not a pattern. Write your reversed domain name and a star, in quotes, as in 'com.example.*'.`,
  );
}

/** What to tell the user about an error, with no stack trace unless it is asked for. */
export function explain(error: unknown): string {
  if (error instanceof Failure) return error.message;
  if (process.env.TSP_LEXICON_DEBUG && error instanceof Error) return error.stack ?? error.message;
  const { path } = error as NodeJS.ErrnoException;
  if (path) return `Could not use ${path}: ${causeOf(error)}.`;
  return `Stopped by an unexpected fault: ${causeOf(error).split("\n")[0]}\nSet TSP_LEXICON_DEBUG=1 for the details to report.`;
}
