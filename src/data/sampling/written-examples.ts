/** Values that a description gives as examples. */
export interface WrittenExamples {
  values: string[];
  /** After "Example:", which says so outright. */
  isStated: boolean;
  /** Plain words with no quotes, which may be prose about the value rather than one. */
  isLoose: boolean;
}

const LEAD = /\bExamples?:\s*|\b(?:e\.g\.?|eg\b\.?|for example)[,:]?\s*/gi;
const QUOTED = /^(?:"((?:[^"\\]|\\.)*)"|'(.*?)'(?!\w)|`([^`]*)`|“([^”]*)”|‘([^’]*)’)/;
const BETWEEN = /^(?:\s*[,;/]\s*(?:or\s+|and\s+)?|\s+(?:or|and)\s+)/;
const PROSE = /^(an?|the|your|my|that|this|if|when|for|to|in|on|from|with|etc|other|see|as|by)\b/i;

export function examplesIn(descriptions: string[]): WrittenExamples | undefined {
  const found = descriptions.flatMap((text) =>
    [...text.matchAll(LEAD)].slice(0, 5).map(({ 0: lead, index }) => {
      const rest = text.slice(index + lead.length, index + 2000).replace(/^[[(]\s*/, "");
      const quoted = quotedAtStart(rest);
      const values = quoted.length ? quoted : bareAtStart(rest);
      const isLoose = quoted.length === 0 && !values.some((value) => /[\d./:@#]/.test(value));
      return { values, isStated: /^example/i.test(lead), isLoose };
    }),
  );
  const usable = found.filter(({ values }) => values.length > 0);
  return usable.find(({ isStated }) => isStated) ?? usable[0];
}

function quotedAtStart(text: string): string[] {
  const match = QUOTED.exec(text);
  if (!match) return [];
  const [whole, doubled, ...others] = match;
  const value =
    doubled?.replace(/\\(["\\])/g, "$1") ?? others.find((each) => each !== undefined) ?? "";
  // A gloss may follow each: 'a' (the first), 'b' (the second).
  const rest = text.slice(whole.length).replace(/^\s*\([^()]*\)/, "");
  const later = BETWEEN.test(rest) ? quotedAtStart(rest.replace(BETWEEN, "")) : [];
  return /\.\.\.|…|<[\w -]+>/.test(value) ? later : [value, ...later];
}

/** `epub, pdf or mobi`, and `42 = 4.2 stars`; not `a post record`. */
function bareAtStart(text: string): string[] {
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
