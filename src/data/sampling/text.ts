import { isStringFormat } from "../../lexicon/formats.js";
import type { StringSchema } from "../../lexicon/types.js";
import { whyRejected } from "../../lexicon/values.js";
import { formatOfLength, sampleFormat } from "./identifiers.js";
import type { Random } from "./random.js";

const TITLES = [
  "Morning walk",
  "Notes on gardening",
  "A good read",
  "Weekend plans",
  "The old bridge",
  "First light",
];
const SENTENCES = [
  "Just finished a lovely book.",
  "The view from the top was worth the climb.",
  "Trying a new recipe tonight.",
  "Rain all day, so the garden is happy.",
  "Short, clear and well made.",
];
const WORDS = ["art", "books", "music", "travel", "garden", "science"];

/** Plausible text for a field, going by the end of its name. The first that matches wins. */
const BY_NAME: [RegExp, string[]][] = [
  [/e?mail/i, ["alice@example.com", "bob@example.com"]],
  [/(displayname|author|artist|artistname|username|owner)s?$/i, ["Alice", "Bob", "Carol"]],
  [/(url|uri|link|website|href|endpoint)s?$/i, ["https://example.com/"]],
  [/(host|hostname|domain)s?$/i, ["example.com"]],
  [/colou?r$/i, ["#3b82f6", "#16a34a"]],
  [/(mime|content)type$/i, ["image/png", "text/plain"]],
  [/^(latitude|lat)$/i, ["51.5072", "35.6764"]],
  [/^(longitude|lon|lng)$/i, ["-0.1276", "139.6500"]],
  [/country(code)?$/i, ["GB", "JP"]],
  [/(^date|Date|At)$/, ["2025-03-14T09:26:53.000Z"]],
  [/version$/i, ["1.0.0", "2.3.1"]],
  [
    /(^id|Id|cursor|token|code|key|jwt|password|secret|hash|rev)s?$/,
    ["3k5f8a2c", "7d1b9e4f", "c2a64d80"],
  ],
  [/(Cursor|Token|Code|Key|Jwt|Password|Secret|Hash)s?$/, ["3k5f8a2c", "7d1b9e4f", "c2a64d80"]],
  [/(title|name|label|subject|headline)s?$/i, TITLES],
  [
    /(text|description|body|content|message|comment|note|summary|bio|alt|caption|reason|review|details?)s?$/i,
    SENTENCES,
  ],
];

/** Past this, a sample is no longer something to read. */
export const MAX_SAMPLE_LENGTH = 1_000_000;

/** A string that its schema accepts. Undefined if there is none. */
export function sampleString(
  schema: StringSchema,
  random: Random,
  name: string,
  collection: string,
): string | undefined {
  const fits = (value: string): boolean =>
    !whyRejected(schema, value) && (schema.enum?.includes(value) ?? true);
  if (schema.const !== undefined) return fits(schema.const) ? schema.const : undefined;
  const listed = (schema.enum ?? schema.knownValues ?? [schema.default ?? []].flat()).filter(fits);
  if (schema.enum || listed.length > 0) return listed.length ? random.pick(listed) : undefined;

  const least = Math.max(schema.minLength ?? 0, schema.minGraphemes ?? 0);
  if (least > MAX_SAMPLE_LENGTH) return undefined;
  const { format = "" } = schema;
  if (!isStringFormat(format)) {
    const text = fitText(
      random.pick(BY_NAME.find(([pattern]) => pattern.test(name))?.[1] ?? WORDS),
      schema,
    );
    return fits(text) ? text : undefined;
  }
  const usual = sampleFormat(format, random, name, collection);
  if (fits(usual)) return usual;
  const most = Math.min(
    schema.maxLength ?? Infinity,
    schema.maxGraphemes ?? Infinity,
    usual.length,
  );
  const nearest = Math.max(least, most);
  return [0, -1, 1, -2, 2]
    .map((step) => formatOfLength(format, Math.max(nearest + step, 1)))
    .find(fits);
}

/** Cuts or repeats ASCII text to fit the limits. */
function fitText(
  text: string,
  { minLength = 0, maxLength = Infinity, minGraphemes = 0, maxGraphemes = Infinity }: StringSchema,
): string {
  const length = Math.min(Math.max(text.length, minLength, minGraphemes), maxLength, maxGraphemes);
  const fitted = text.padEnd(length, ` ${text}`).slice(0, length).replace(/ $/, ".");
  // Accents add bytes and no grapheme: two for one that combines, and one more for "é".
  const short = minLength - fitted.length;
  if (short <= 0 || fitted === "") return fitted;
  return `${fitted.slice(0, -1)}${short % 2 ? "é" : "e"}${"\u0301".repeat(Math.floor(short / 2))}`;
}
