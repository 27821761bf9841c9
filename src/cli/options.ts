import { UsageError } from "../common/errors.js";
import { didYouMean } from "../common/near-miss.js";
import { PARTS, type Part } from "../data/subject.js";

export const LEXICONS_OPTION = { lexicons: { type: "string" } } as const;
/** Earlier releases of some commands called this option `--out`. */
export const OUT_FOR_LEXICONS = { out: "lexicons" } as const;
export const LEXICONS_HELP = "The folder of Lexicon JSON. Default: the project's, or lexicons";

export function partNamed(name: string | undefined): Part | undefined {
  const part = PARTS.find((each) => each === name?.replace("parameters", "params"));
  if (part || name === undefined) return part;
  throw new UsageError(`--part takes one of: ${PARTS.join(", ")}.${didYouMean(name, PARTS)}`);
}

export function wholeNumber(flag: string, text = "1", min: number, max: number): number {
  const number = /^\d+$/.test(text) ? Number(text) : NaN;
  if (number >= min && number <= max) return number;
  throw new UsageError(`${flag} needs a whole number from ${min} to ${max.toLocaleString("en")}.`);
}
