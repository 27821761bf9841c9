import type { ParseArgsConfig } from "node:util";
import { describeError } from "../common/describe-error.js";
import { UsageError, UserError } from "../common/errors.js";
import { isStackOverflow, STACK_OVERFLOW_MESSAGE } from "../library/stack-overflow.js";
import { isCompilerMissing } from "../project/is-compiler-missing.js";

export const EXIT = { success: 0, error: 1, usageError: 2 } as const;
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
  /** Maps each old flag that still works, but is not in the help, to its current name. */
  legacyFlags?: Record<string, string>;
  /** @param args The full command line, including the command's name. */
  run(operands: string[], flags: Flags<T>, args: string[]): Promise<ExitCode>;
}

export function defineCommand<const T extends Options>(command: Command<T>): Command {
  return command as unknown as Command;
}

/** Formats an error for the user. It has a stack trace only if TSP_LEXICON_DEBUG is set. */
export function formatError(error: unknown): string {
  if (error instanceof UserError || error instanceof UsageError) return error.message;
  if (process.env.TSP_LEXICON_DEBUG && error instanceof Error) return error.stack ?? error.message;
  if (isStackOverflow(error)) return STACK_OVERFLOW_MESSAGE;
  if (isCompilerMissing(error)) {
    return "This needs the TypeSpec compiler, which is not installed. Run tsp-lexicon init, or install @typespec/compiler.";
  }
  const { path } = error as NodeJS.ErrnoException;
  if (path) return `Could not use ${path}: ${describeError(error)}.`;
  return `Stopped by an unexpected fault: ${describeError(error).split("\n")[0]}\nSet TSP_LEXICON_DEBUG=1 for the details to report.`;
}
