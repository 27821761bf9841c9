import { visit } from "jsonc-parser";
import { formatPath } from "../../common/json.js";
import { stripBom } from "../../common/text.js";
import { textOf, type ParsedFile } from "./collect.js";

/** Names the first number of a file that parsing rounds, and that so cannot be written again. */
export function whyInexact(file: ParsedFile): string | undefined {
  const text = stripBom(textOf(file));
  if (!/[\d.]{16}|\d[eE][+-]?\d/.test(text)) return undefined;
  let problem: string | undefined;
  visit(text, {
    onLiteralValue(value: unknown, offset, length, _line, _column, pathOf) {
      const written = text.slice(offset, offset + length);
      if (typeof value !== "number" || digitsOf(written) === digitsOf(String(value))) return;
      problem ??= `${file.path}: ${formatPath(pathOf())}: ${written} would become ${value}, since no JavaScript number holds it. Write it as a string, or keep this lexicon as JSON.`;
    },
  });
  return problem;
}

/** The files whose numbers all survive parsing, and a line for each of the others. */
export function withExactNumbers<File extends ParsedFile>(
  files: File[],
): { exact: File[]; problems: string[] } {
  const problems = files.map(whyInexact);
  return {
    exact: files.filter((_, index) => !problems[index]),
    problems: problems.flatMap((each) => each ?? []),
  };
}

/** The significant ones, which are the same in `1e3` and `1000.0`. */
function digitsOf(number: string): string {
  return number.replace(/[eE].*|[-.]/g, "").replace(/^0+|0+$/g, "");
}
