import type { Json } from "../../common/json.js";
import type { BlobSchema, IntegerSchema, Primitive, UnknownSchema } from "../../lexicon/types.js";
import { acceptsMime, findConstraintError } from "../../lexicon/value-constraints.js";
import type { SampleContext } from "./plausible-text.js";
import { SAMPLE_ACCOUNTS } from "./sample-accounts.js";
import { sampleCid } from "./sample-identifiers.js";
import { MAX_SAMPLE_LENGTH, sampleString } from "./sample-strings.js";
import { Random } from "./seeded-random.js";
import { NO_HINTS, type SampleHints } from "./value-hints.js";

const MIME_TYPES = [
  "image/png",
  "image/jpeg",
  "video/mp4",
  "audio/mpeg",
  "text/plain",
  "application/pdf",
];

/** Plausible ranges, by field name. The first match wins. */
const NUMBER_RANGES: [names: RegExp, low: number, high: number][] = [
  [/year$/i, 1990, 2025],
  [/^(r|g|b|red|green|blue)$/, 0, 255],
  [/width$/i, 900, 1200],
  [/^height$|[a-z](?<!parent)Height$/, 600, 900],
  [/^(byte)?start$/i, 0, 0],
  [/^(byte)?end$/i, 4, 4],
  [/^(lexicon|den)$/, 1, 1],
  [/^channels$/, 2, 2],
  [/^(num|fps)$/, 30, 30],
  [/^rate$|sampleRate/, 48_000, 48_000],
  [/(upload|size)Limit$/i, 5_000_000, 5_000_000],
  [/(rating|stars)$/i, 3, 5],
  [/(percent(age)?|progress|opacity|rate)$/i, 10, 100],
  [/(timestampMs|TimeMs|Millis)$/, 1_740_000_000_000, 1_760_000_000_000],
  [/([tT]imestamp|[a-z]At|^exp|^iat|^time)$/, 1_740_000_000, 1_760_000_000],
  [/Ms$/, 120_000, 300_000],
  [/(duration|seconds|Secs?)$/i, 120, 300],
  [/(size|bytes)$/i, 20_000, 400_000],
  [/(pages|pageCount)$/i, 120, 480],
  [/^total/, 50, 90],
  [/^age$|Age$/, 18, 60],
  [/(version|^ver|level|depth|^page|^offset|position|index|number|order)$/i, 1, 3],
  [/^(seq|cursor|id)$|Ids?$/, 1000, 9999],
  [/(exitCode|errorCount)$/, 0, 0],
];
/** Flags that are seldom set. */
const RARE_FLAGS =
  /delet|block|mute|hid|disabl|takendown|suspend|nsfw|adult|^neg$|ban+ed|deactivat|locked|private|error|fail/i;

export type LeafSchema = Primitive | BlobSchema | UnknownSchema;

/** Samples a schema that has no children. Returns undefined if no value fits. */
export function sampleLeaf(
  schema: LeafSchema,
  context: SampleContext,
  hints: SampleHints,
): Json | undefined {
  const { random } = context;
  switch (schema.type) {
    case "boolean": {
      const [example = ""] = hints.examples?.values ?? [];
      if (/^(true|false)$/.test(example)) return schema.const ?? example === "true";
      return schema.const ?? random.oneIn(RARE_FLAGS.test(hints.name) ? 20 : 2);
    }
    case "integer":
      return sampleInteger(schema, random, hints);
    case "string":
      return sampleString(schema, context, hints);
    case "bytes": {
      const { minLength = 0, maxLength = Infinity } = schema;
      if (minLength > Math.min(maxLength, MAX_SAMPLE_LENGTH)) return undefined;
      return toBytesJson(random.bytes(Math.min(Math.max(12, minLength), maxLength)));
    }
    case "cid-link":
      return { $link: sampleCid(random, "record") };
    case "blob":
      return sampleBlob(schema, random);
    case "unknown":
      return {};
    default:
      schema satisfies never;
      return undefined;
  }
}

export function toBytesJson(bytes: Iterable<number>): { $bytes: string } {
  return {
    $bytes: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")).replace(
      /=+$/,
      "",
    ),
  };
}

/** Like `sampleLeaf`, but the value only has to be valid. */
export function sampleLeafWithoutHints(schema: LeafSchema): Json | undefined {
  return sampleLeaf(
    schema,
    { random: new Random(1), person: SAMPLE_ACCOUNTS[0], time: Date.UTC(2025, 0) },
    NO_HINTS,
  );
}

function sampleInteger(
  schema: IntegerSchema,
  random: Random,
  { name, examples }: SampleHints,
): number | undefined {
  const fits = (value: number): boolean =>
    Number.isSafeInteger(value) &&
    !findConstraintError(schema, value) &&
    (schema.enum?.includes(value) ?? true);
  if (schema.const !== undefined) return fits(schema.const) ? schema.const : undefined;
  const exampleValues = (examples?.values ?? []).filter((text) => /^-?\d+$/.test(text)).map(Number);
  const choices = [exampleValues, schema.enum ?? [], schema.default ? [schema.default] : []]
    .map((values) => values.filter(fits))
    .find(({ length }) => length > 0);
  if (schema.enum || choices) return choices && random.pick(choices);

  const { minimum = -Number.MAX_SAFE_INTEGER, maximum = Number.MAX_SAFE_INTEGER } = schema;
  if (minimum > maximum) return undefined;
  if (maximum - minimum <= 10) return random.between(minimum, maximum);
  const [, low = 1, high = 50] = NUMBER_RANGES.find(([names]) => names.test(name)) ?? [];
  if (high < minimum) return random.between(minimum, Math.min(maximum, minimum + 50));
  if (low > maximum) return random.between(Math.max(minimum, maximum - 50), maximum);
  return random.between(Math.max(low, minimum), Math.min(high, maximum));
}

/** Returns a MIME type that matches a pattern. */
export function sampleMimeType(pattern: string): string {
  if (!pattern.endsWith("/*")) return pattern;
  return MIME_TYPES.find((type) => acceptsMime([pattern], type)) ?? pattern.replace("*", "example");
}

function sampleBlob(
  { accept = ["*/*"], maxSize = Infinity }: BlobSchema,
  random: Random,
): Json | undefined {
  const types = accept.filter((pattern) => pattern.includes("/")).map(sampleMimeType);
  if (types.length === 0) return undefined;
  const size = Math.min(random.between(20_000, 400_000), Math.ceil(maxSize * 0.75));
  return {
    $type: "blob",
    ref: { $link: sampleCid(random, "blob") },
    mimeType: random.pick(types),
    size,
  };
}
