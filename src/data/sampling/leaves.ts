import type { Json } from "../../common/json.js";
import type { BlobSchema, IntegerSchema, Primitive, UnknownSchema } from "../../lexicon/types.js";
import { acceptsMime, whyRejected } from "../../lexicon/values.js";
import { sampleCid } from "./identifiers.js";
import type { Random } from "./random.js";
import { MAX_SAMPLE_LENGTH, sampleString } from "./text.js";

const MIME_TYPES = [
  "image/png",
  "image/jpeg",
  "video/mp4",
  "audio/mpeg",
  "text/plain",
  "application/pdf",
];

const LIKELY_NUMBERS: [names: RegExp, low: number, high: number][] = [
  [/year$/i, 1990, 2025],
  [/(width|height)$/i, 400, 1200],
  [/start$/i, 0, 4],
  [/(^e|E)nd$/, 5, 12],
];

export type Leaf = Primitive | BlobSchema | UnknownSchema;

/** A value for a schema that holds no other. Undefined if none fits. */
export function sampleLeaf(
  schema: Leaf,
  random: Random,
  name: string,
  collection: string,
): Json | undefined {
  switch (schema.type) {
    case "boolean":
      return schema.const ?? random.oneIn(2);
    case "integer":
      return sampleInteger(schema, random, name);
    case "string":
      return sampleString(schema, random, name, collection);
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

function sampleInteger(schema: IntegerSchema, random: Random, name: string): number | undefined {
  const listed = schema.const === undefined ? schema.enum : [schema.const];
  if (listed) {
    const fitting = listed.filter(
      (value) => !whyRejected(schema, value) && (schema.enum?.includes(value) ?? true),
    );
    return fitting.length ? random.pick(fitting) : undefined;
  }
  const { minimum = -Number.MAX_SAFE_INTEGER, maximum = Number.MAX_SAFE_INTEGER } = schema;
  if (minimum > maximum) return undefined;
  const [, low = 1, high = 50] = LIKELY_NUMBERS.find(([names]) => names.test(name)) ?? [];
  if (high < minimum) return random.between(minimum, Math.min(maximum, minimum + 50));
  if (low > maximum) return random.between(Math.max(minimum, maximum - 50), maximum);
  return random.between(Math.max(low, minimum), Math.min(high, maximum));
}

/** A MIME type that a pattern takes. */
export function exampleOfMime(pattern: string): string {
  if (!pattern.endsWith("/*")) return pattern;
  return MIME_TYPES.find((type) => acceptsMime([pattern], type)) ?? pattern.replace("*", "example");
}

function sampleBlob(
  { accept = ["*/*"], maxSize = Infinity }: BlobSchema,
  random: Random,
): Json | undefined {
  const types = accept.filter((pattern) => pattern.includes("/")).map(exampleOfMime);
  if (types.length === 0) return undefined;
  const size = Math.min(random.between(20_000, 400_000), Math.ceil(maxSize * 0.75));
  return {
    $type: "blob",
    ref: { $link: sampleCid(random, "blob") },
    mimeType: random.pick(types),
    size,
  };
}
