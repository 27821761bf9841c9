import { isStringFormat } from "../../lexicon/string-formats.js";
import type { BlobSchema, BytesSchema, StringSchema, ValueSchema } from "../../lexicon/types.js";
import { findConstraintError } from "../../lexicon/value-constraints.js";
import type { JsonSchema } from "./shared-schemas.js";

/** Matches nothing. */
export const NEVER: JsonSchema = { not: {} };

export function valueKeywords(schema: ValueSchema): JsonSchema {
  const enumValues =
    schema.type === "boolean" || !schema.enum ? undefined : [...new Set<unknown>(schema.enum)];
  const defaultValue = schema.default;
  const isDefaultValid =
    !findConstraintError(schema, defaultValue) &&
    (enumValues?.includes(defaultValue) ?? true) &&
    (schema.const ?? defaultValue) === defaultValue;
  return {
    type: schema.type,
    ...(schema.type === "string" && stringKeywords(schema)),
    ...(schema.type === "integer" && {
      minimum: schema.minimum ?? Number.MIN_SAFE_INTEGER,
      maximum: schema.maximum ?? Number.MAX_SAFE_INTEGER,
    }),
    ...(enumValues?.length === 0 ? NEVER : { enum: enumValues }),
    const: schema.const,
    default: isDefaultValid ? defaultValue : undefined,
  };
}

/** JSON Schema measures length in code points. Each is 1 to 4 bytes, and at most one grapheme. */
function stringKeywords(schema: StringSchema): JsonSchema {
  const {
    format = "",
    minLength = 0,
    maxLength = Infinity,
    minGraphemes = 0,
    maxGraphemes = Infinity,
  } = schema;
  const isAscii = isStringFormat(format) && format !== "uri";
  const minCodePoints = Math.max(isAscii ? minLength : Math.ceil(minLength / 4), minGraphemes);
  const maxCodePoints = Math.min(maxLength, isAscii ? maxGraphemes : Infinity);
  const examples = schema.knownValues?.filter((value) => !findConstraintError(schema, value));
  return {
    minLength: minCodePoints || undefined,
    maxLength: maxCodePoints === Infinity ? undefined : maxCodePoints,
    examples: examples?.length ? examples : undefined,
  };
}

/** Converts byte limits to limits on the base64 length, for each possible amount of padding. */
export function bytesKeywords({ minLength = 0, maxLength }: BytesSchema): JsonSchema | undefined {
  if (!minLength && maxLength === undefined) return undefined;
  const toBase64Length = (bytes: number): number => Math.ceil((bytes * 4) / 3);
  const anyOf = [0, 1, 2].map((padding) => ({
    pattern: `^[^=]*${"=".repeat(padding)}$`,
    minLength: toBase64Length(minLength) + padding,
    maxLength: maxLength === undefined ? undefined : toBase64Length(maxLength) + padding,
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
  const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const choices = accept.map((type) =>
    type.endsWith("/*") ? escapeRegExp(type.slice(0, -1)) : `${escapeRegExp(type)}$`,
  );
  return { type: "string", pattern: `^(?:${choices.join("|")})` };
}
