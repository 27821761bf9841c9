import { visit } from "jsonc-parser";
import { formatPath } from "../../common/json.js";
import { stripBom } from "../../common/text.js";
import { textOf, type ParsedFile } from "./collect.js";

/** Reports the first number in a file that parsing rounds, since it could not be written back. */
export function whyInexact(file: ParsedFile): string | undefined {
  const text = stripBom(textOf(file));
  if (!/[\d.]{16}|\d[eE][+-]?\d/.test(text)) return undefined;
  let error: string | undefined;
  visit(text, {
    onLiteralValue(value: unknown, offset, length, _line, _column, getPath) {
      const literal = text.slice(offset, offset + length);
      if (
        typeof value !== "number" ||
        getSignificantDigits(literal) === getSignificantDigits(String(value))
      )
        return;
      error ??= `${file.path}: ${formatPath(getPath())}: ${literal} would become ${value}, since no JavaScript number holds it. Write it as a string, or keep this lexicon as JSON.`;
    },
  });
  return error;
}

/** Returns the files whose numbers all survive parsing, and an error for each of the others. */
export function withExactNumbers<File extends ParsedFile>(
  files: File[],
): { exact: File[]; problems: string[] } {
  const errors = files.map(whyInexact);
  return {
    exact: files.filter((_, index) => !errors[index]),
    problems: errors.flatMap((each) => each ?? []),
  };
}

/** The result is the same for `1e3` and `1000.0`. */
function getSignificantDigits(number: string): string {
  return number.replace(/[eE].*|[-.]/g, "").replace(/^0+|0+$/g, "");
}
