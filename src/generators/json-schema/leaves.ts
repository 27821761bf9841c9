import { isStringFormat } from "../../lexicon/formats.js";
import type { BlobSchema, BytesSchema, StringSchema, ValueSchema } from "../../lexicon/types.js";
import { whyRejected } from "../../lexicon/values.js";
import type { JsonSchema } from "./building-blocks.js";

/** Matches nothing. */
export const NEVER: JsonSchema = { not: {} };

export function valueKeywords(schema: ValueSchema): JsonSchema {
  const listed =
    schema.type === "boolean" || !schema.enum ? undefined : [...new Set<unknown>(schema.enum)];
  const fallback = schema.default;
  const isUsable =
    !whyRejected(schema, fallback) &&
    (listed?.includes(fallback) ?? true) &&
    (schema.const ?? fallback) === fallback;
  return {
    type: schema.type,
    ...(schema.type === "string" && stringKeywords(schema)),
    ...(schema.type === "integer" && {
      minimum: schema.minimum ?? Number.MIN_SAFE_INTEGER,
      maximum: schema.maximum ?? Number.MAX_SAFE_INTEGER,
    }),
    ...(listed?.length === 0 ? NEVER : { enum: listed }),
    const: schema.const,
    default: isUsable ? fallback : undefined,
  };
}

/** JSON Schema counts code points, each of which is 1 to 4 bytes, and at most one grapheme. */
function stringKeywords(schema: StringSchema): JsonSchema {
  const {
    format = "",
    minLength = 0,
    maxLength = Infinity,
    minGraphemes = 0,
    maxGraphemes = Infinity,
  } = schema;
  const isAscii = isStringFormat(format) && format !== "uri";
  const least = Math.max(isAscii ? minLength : Math.ceil(minLength / 4), minGraphemes);
  const most = Math.min(maxLength, isAscii ? maxGraphemes : Infinity);
  const examples = schema.knownValues?.filter((value) => !whyRejected(schema, value));
  return {
    minLength: least || undefined,
    maxLength: most === Infinity ? undefined : most,
    examples: examples?.length ? examples : undefined,
  };
}

/** The length of the base64, for each amount of padding that it may have. */
export function bytesKeywords({ minLength = 0, maxLength }: BytesSchema): JsonSchema | undefined {
  if (!minLength && maxLength === undefined) return undefined;
  const digits = (bytes: number): number => Math.ceil((bytes * 4) / 3);
  const anyOf = [0, 1, 2].map((padding) => ({
    pattern: `^[^=]*${"=".repeat(padding)}$`,
    minLength: digits(minLength) + padding,
    maxLength: maxLength === undefined ? undefined : digits(maxLength) + padding,
  }));
  return { type: "object", properties: { $bytes: { type: "string", anyOf } } };
}

export function blobKeywords({ accept = ["*/*"], maxSize }: BlobSchema): JsonSchema | undefined {
  const properties = {
    mimeType: accept.includes("*/*") ? undefined : buildMimeTypeSchema(accept),
    size: maxSize === undefined ? undefined : { type: "integer", maximum: maxSize },
  };
  return (properties.mimeType ?? properties.size) && { type: "object", properties };
}

function buildMimeTypeSchema(accept: string[]): JsonSchema {
  if (accept.length === 0) return NEVER;
  if (!accept.some((type) => type.endsWith("/*")))
    return { type: "string", enum: [...new Set(accept)] };
  const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const choices = accept.map((type) =>
    type.endsWith("/*") ? literal(type.slice(0, -1)) : `${literal(type)}$`,
  );
  return { type: "string", pattern: `^(?:${choices.join("|")})` };
}
