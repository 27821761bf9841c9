import { isStringFormat } from "../../lexicon/string-formats.js";
import type { StringFormat, StringSchema } from "../../lexicon/types.js";
import { findConstraintError } from "../../lexicon/value-constraints.js";
import type { SampleContext } from "./plausible-text.js";
import { SAMPLE_ACCOUNTS } from "./sample-accounts.js";
import { sampleCid, sampleFormatOfLength, sampleTid } from "./sample-identifiers.js";
import type { SampleHints } from "./value-hints.js";

/** A longer sample would be too long to read. */
export const MAX_SAMPLE_LENGTH = 1_000_000;
const HOUR = 3_600_000;

export const isValidString = (schema: StringSchema, value: string): boolean =>
  !findConstraintError(schema, value) &&
  (schema.enum?.includes(value) ?? true) &&
  (schema.const ?? value) === value;

/** Makes a string that the schema accepts. Returns undefined if there is none. */
export function sampleString(
  schema: StringSchema,
  context: SampleContext,
  hints: SampleHints,
): string | undefined {
  const fits = (value: string): boolean => isValidString(schema, value);
  if (schema.const !== undefined) return fits(schema.const) ? schema.const : undefined;
  const { examples } = hints;
  const exampleValues =
    examples?.isLoose && !examples.isExplicit && hints.hasForm() ? [] : (examples?.values ?? []);
  const listed = schema.enum ?? schema.knownValues ?? [];
  const choices = [
    examples?.isExplicit ? exampleValues : [],
    listed.filter(hints.isCurrent),
    listed,
    exampleValues,
    schema.default && !/^(did|at-)/.test(schema.format ?? "") ? [schema.default] : [],
  ]
    .map((values) => values.filter(fits))
    .find(({ length }) => length > 0);
  if (schema.enum || choices) return choices && context.random.pick(choices);

  const minLength = Math.max(schema.minLength ?? 0, schema.minGraphemes ?? 0);
  if (minLength > MAX_SAMPLE_LENGTH) return undefined;
  const { format = "" } = schema;
  if (!isStringFormat(format)) {
    // Another phrase reads better than one that was cut.
    for (let tries = 0; tries < 4; tries++) {
      const text =
        schema.maxGraphemes === 1
          ? context.random.pick(["👍", "💙", "🎉", "🚀"])
          : hints.phrase(context);
      if (fits(text)) return text;
    }
    const text = fitText(hints.phrase(context), schema);
    return fits(text) ? text : undefined;
  }
  const typical = sampleFormat(format, context, hints);
  if (fits(typical)) return typical;
  const maxLength = Math.min(
    schema.maxLength ?? Infinity,
    schema.maxGraphemes ?? Infinity,
    typical.length,
  );
  const nearest = Math.max(minLength, maxLength);
  return [0, -1, 1, -2, 2]
    .map((step) => sampleFormatOfLength(format, Math.max(nearest + step, 1)))
    .find(fits);
}

/** Offsets from the sample's time, in hours, by field name. */
const TIME_OFFSETS: [RegExp, number][] = [
  [/birth|born|founded/i, -30 * 8766],
  [/^(start|begin|from|since)|(Start|From|After)/, -48],
  [/expir|until|deadline|due|scheduled/i, 7 * 24],
  [/updated|edited|modified|indexed|seen|last/i, 1],
];

export function sampleFormat(
  format: StringFormat,
  context: SampleContext,
  { name, collection }: Pick<SampleHints, "name" | "collection">,
): string {
  const { random, person, time } = context;
  // The `did` of a view is that of its person, and the `subject` of a follow is someone else.
  const isOwn = /^(did|handle|repo|actor|identifier)$|author|owner|creator|By$|^user/.test(name);
  const { did, handle } = isOwn
    ? person
    : random.pick(SAMPLE_ACCOUNTS.filter((other) => other !== person));
  switch (format) {
    case "at-identifier":
    case "did":
      return did;
    case "at-uri":
      return `at://${did}/${collection}/${sampleTid(time)}`;
    case "cid":
      return sampleCid(random, /blob/i.test(name) ? "blob" : "record");
    case "datetime":
      return new Date(
        time + HOUR * (TIME_OFFSETS.find(([names]) => names.test(name))?.[1] ?? 0),
      ).toISOString();
    case "handle":
      return handle;
    case "language":
      return random.pick(["en", "en", "en", "fr", "ja", "pt-BR"]);
    case "nsid":
      return collection;
    case "record-key":
    case "tid":
      return sampleTid(time, random.between(0, 1023));
    case "uri": {
      const isImage = /avatar|banner|image|thumb|icon|cover|fullsize|logo|artwork/i.test(name);
      return `https://example.com/${isImage ? "images" : "pages"}/${random.between(1, 999)}${isImage ? ".jpg" : ""}`;
    }
  }
}

/** Cuts or repeats ASCII text to fit the limits. */
function fitText(
  text: string,
  { minLength = 0, maxLength = Infinity, minGraphemes = 0, maxGraphemes = Infinity }: StringSchema,
): string {
  const length = Math.min(Math.max(text.length, minLength, minGraphemes), maxLength, maxGraphemes);
  const fitted = text
    .padEnd(length, text.includes(" ") ? ` ${text}` : text.slice(-8))
    .slice(0, length)
    .replace(/ $/, ".");
  // Accents add bytes and no grapheme: two for one that combines, and one more for "é".
  const missingBytes = minLength - fitted.length;
  if (missingBytes <= 0 || fitted === "") return fitted;
  return `${fitted.slice(0, -1)}${missingBytes % 2 ? "é" : "e"}${"\u0301".repeat(Math.floor(missingBytes / 2))}`;
}
