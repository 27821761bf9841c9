import { statOf } from "../disk/files.js";
import { isTopLevelDomain } from "../lexicon/domains.js";
import { Patterns } from "../lexicon/patterns.js";
import { unquoted } from "../project/project.js";

/** Splits operands into patterns and paths. Anything that exists on disk, or looks like a file name, is a path. */
export function patternsAndPaths(operands: string[]): { patterns: string[]; paths: string[] } {
  const isPattern = (operand: string): boolean => {
    const text = unquoted(operand);
    if (/[\\/]/.test(text) || statOf(operand)) return false;
    return (
      text.endsWith(".*") ||
      (Patterns.isValid(text) &&
        isTopLevelDomain(text.split(".")[0]) &&
        !/\.(json|jsonl|ndjson|car|tsp)$/i.test(text))
    );
  };
  return {
    patterns: operands.filter(isPattern),
    paths: operands.filter((operand) => !isPattern(operand)),
  };
}
