import { UsageError } from "../common/errors.js";
import { didYouMean } from "../common/spelling-suggestions.js";
import { METHOD_PARTS, type MethodPart } from "../data/find-data-schema.js";

export const LEXICONS_OPTION = { lexicons: { type: "string" } } as const;
/** Earlier releases of some commands called this option `--out`. */
export const LEGACY_OUT_FLAG = { out: "lexicons" } as const;
export const LEXICONS_HELP = "The folder of Lexicon JSON. Default: the project's, or lexicons";

export function parsePartFlag(name: string | undefined): MethodPart | undefined {
  const part = METHOD_PARTS.find((each) => each === name?.replace("parameters", "params"));
  if (part || name === undefined) return part;
  throw new UsageError(
    `--part takes one of: ${METHOD_PARTS.join(", ")}.${didYouMean(name, METHOD_PARTS)}`,
  );
}

export function parseIntegerFlag(flag: string, text = "1", min: number, max: number): number {
  const number = /^\d+$/.test(text) ? Number(text) : NaN;
  if (number >= min && number <= max) return number;
  throw new UsageError(`${flag} needs a whole number from ${min} to ${max.toLocaleString("en")}.`);
}
