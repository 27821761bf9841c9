import { UsageError } from "../common/errors.js";
import { didYouMean } from "../common/near-miss.js";
import { PARTS, type Part } from "../data/subject.js";

export const LEXICONS_OPTION = { lexicons: { type: "string" } } as const;
/** Some commands were released with `--out` for that folder. */
export const OUT_FOR_LEXICONS = { out: "lexicons" } as const;
export const LEXICONS_HELP = "The folder of Lexicon JSON. Default: the project's, or lexicons";

export function partNamed(name: string | undefined): Part | undefined {
  const part = PARTS.find((each) => each === name?.replace("parameters", "params"));
  if (part || name === undefined) return part;
  throw new UsageError(`--part takes one of: ${PARTS.join(", ")}.${didYouMean(name, PARTS)}`);
}

export function wholeNumber(flag: string, text = "1", least: number, most: number): number {
  const number = /^\d+$/.test(text) ? Number(text) : NaN;
  if (number >= least && number <= most) return number;
  throw new UsageError(
    `${flag} needs a whole number from ${least} to ${most.toLocaleString("en")}.`,
  );
}
