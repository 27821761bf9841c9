/** Values that a description gives as examples. */
export interface DescriptionExamples {
  values: string[];
  /** The values follow "Example:", rather than "e.g." or "for example". */
  isExplicit: boolean;
  /** The values are unquoted plain words, which may be prose rather than values. */
  isLoose: boolean;
}

const EXAMPLE_PREFIX = /\bExamples?:\s*|\b(?:e\.g\.?|eg\b\.?|for example)[,:]?\s*/gi;
const QUOTED = /^(?:"((?:[^"\\]|\\.)*)"|'(.*?)'(?!\w)|`([^`]*)`|“([^”]*)”|‘([^’]*)’)/;
const SEPARATOR = /^(?:\s*[,;/]\s*(?:or\s+|and\s+)?|\s+(?:or|and)\s+)/;
const PROSE = /^(an?|the|your|my|that|this|if|when|for|to|in|on|from|with|etc|other|see|as|by)\b/i;

export function parseExamples(descriptions: string[]): DescriptionExamples | undefined {
  const found = descriptions.flatMap((text) =>
    [...text.matchAll(EXAMPLE_PREFIX)].slice(0, 5).map(({ 0: prefix, index }) => {
      const rest = text.slice(index + prefix.length, index + 2000).replace(/^[[(]\s*/, "");
      const quoted = parseQuotedValues(rest);
      const values = quoted.length ? quoted : parseBareValues(rest);
      const isLoose = quoted.length === 0 && !values.some((value) => /[\d./:@#]/.test(value));
      return { values, isExplicit: /^example/i.test(prefix), isLoose };
    }),
  );
  const usable = found.filter(({ values }) => values.length > 0);
  return usable.find(({ isExplicit }) => isExplicit) ?? usable[0];
}

function parseQuotedValues(text: string): string[] {
  const match = QUOTED.exec(text);
  if (!match) return [];
  const [matched, doubleQuoted, ...others] = match;
  const value =
    doubleQuoted?.replace(/\\(["\\])/g, "$1") ?? others.find((each) => each !== undefined) ?? "";
  // An explanation may follow each value: 'a' (the first), 'b' (the second).
  const rest = text.slice(matched.length).replace(/^\s*\([^()]*\)/, "");
  const later = SEPARATOR.test(rest) ? parseQuotedValues(rest.replace(SEPARATOR, "")) : [];
  return /\.\.\.|…|<[\w -]+>/.test(value) ? later : [value, ...later];
}

/**
 * Reads unquoted values, as in `epub, pdf or mobi` and `42 = 4.2 stars`, but not `a post record`.
 */
function parseBareValues(text: string): string[] {
  const [clause = ""] = text.split(/\.(?:\s|$)|[()\n;]| = | - /);
  const items = clause
    .split(/,\s+(?:or\s+)?|\s+or\s+/)
    .map((item) => item.trim().replace(/,$/, ""));
  if (PROSE.test(items[0] ?? "")) return [];
  if (/^\p{Lu}\p{Ll}[\p{L} ]+, [A-Z]{2}$/u.test(clause)) return [clause];
  return items
    .map((item) => /^(-?\d[\d.]*|\S+[/:]\S+) (for|is|means|represents)\b/.exec(item)?.[1] ?? item)
    .filter(
      (item) =>
        /^(\S+|\p{Lu}\S*( [\p{Lu}\d]\S*){1,3})$/u.test(item) &&
        !PROSE.test(item) &&
        !/\.\.|…|[<"`]/.test(item),
    );
}
