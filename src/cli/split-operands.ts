import { tryStat } from "../disk/tracked-fs.js";
import { isTopLevelDomain } from "../lexicon/domain-names.js";
import { NsidPatterns } from "../lexicon/nsid-patterns.js";

/** Splits operands into patterns and paths. Anything that exists on disk, or looks like a file name, is a path. */
export function splitOperands(operands: string[]): { patterns: string[]; paths: string[] } {
  const isPattern = (text: string): boolean => {
    if (/[\\/]/.test(text) || tryStat(text)) return false;
    return (
      text.endsWith(".*") ||
      (NsidPatterns.isValid(text) &&
        isTopLevelDomain(text.split(".")[0]) &&
        !/\.(json|jsonl|ndjson|car|tsp)$/i.test(text))
    );
  };
  return {
    patterns: operands.filter(isPattern),
    paths: operands.filter((operand) => !isPattern(operand)),
  };
}
