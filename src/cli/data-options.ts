import { UsageError } from "../common/failure.js";
import { PARTS, type Part } from "../data/subject.js";

export const LEXICONS_OPTION = { lexicons: { type: "string" } } as const;
export const LEXICONS_HELP = "The folder of Lexicon JSON. Default: the project's, or lexicons";

export function partNamed(name: string | undefined): Part | undefined {
  const part = PARTS.find((each) => each === name?.replace("parameters", "params"));
  if (part || name === undefined) return part;
  throw new UsageError(`--part takes one of: ${PARTS.join(", ")}.`);
}
