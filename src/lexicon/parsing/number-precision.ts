import { visit } from "jsonc-parser";
import { formatPath } from "../../common/json.js";
import { stripBom } from "../../common/text.js";
import { getLexiconText, type ParsedFile } from "./collect-documents.js";

/** Reports the first number in a file that parsing rounds, since it could not be written back. */
export function findPrecisionError(file: ParsedFile): string | undefined {
  const text = stripBom(getLexiconText(file));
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
export function partitionByPrecision<File extends ParsedFile>(
  files: File[],
): { exact: File[]; errors: string[] } {
  const errors = files.map(findPrecisionError);
  return {
    exact: files.filter((_, index) => !errors[index]),
    errors: errors.flatMap((each) => each ?? []),
  };
}

/** The result is the same for `1e3` and `1000.0`. */
function getSignificantDigits(number: string): string {
  return number.replace(/[eE].*|[-.]/g, "").replace(/^0+|0+$/g, "");
}
