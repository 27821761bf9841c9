import { FORMATS, isStringFormat } from "../../lexicon/string-formats.js";
import type { StringFormat } from "../../lexicon/types.js";

/** A JSON Schema. Keys whose value is undefined are dropped when it is serialised. */
export type JsonSchema = Record<string, unknown>;

export type SharedSchemaName =
  | StringFormat
  | "blob"
  | "bytes"
  | "cid-link"
  | "unknown"
  | "unlisted";

/** `@atproto/lex` also accepts these, so rejecting them would reject data that is in use. */
const EXTRA_FORMAT_PATTERNS: Partial<Record<StringFormat, string>> = {
  cid: "Qm[1-9A-HJ-NP-Za-km-z]{44}|k[0-9a-z]+",
};

function closedObject(properties: Record<string, JsonSchema>): JsonSchema {
  return {
    type: "object",
    required: Object.keys(properties),
    properties,
    additionalProperties: false,
  };
}

/** Builds one of the schemas that fields share through `$ref`. */
export function buildSharedSchema(
  name: SharedSchemaName,
  referTo: (other: SharedSchemaName) => JsonSchema,
): JsonSchema {
  if (name === "at-identifier")
    return { description: "A DID or a handle.", anyOf: [referTo("did"), referTo("handle")] };
  if (isStringFormat(name)) return buildFormatSchema(name);
  switch (name) {
    case "cid-link":
      return {
        description: "A link to other data, by its hash.",
        ...closedObject({ $link: referTo("cid") }),
      };
    case "bytes": {
      const pattern = "^[A-Za-z0-9+/_-]*={0,2}$";
      return {
        description: "Bytes in base64, with or without padding.",
        ...closedObject({ $bytes: { type: "string", pattern } }),
      };
    }
    case "blob":
      return {
        description: "A file that is stored apart from the record.",
        ...closedObject({
          $type: { type: "string", const: "blob" },
          ref: referTo("cid-link"),
          mimeType: { type: "string", pattern: "/" },
          size: { type: "integer", minimum: 0, maximum: Number.MAX_SAFE_INTEGER },
        }),
      };
    case "unknown":
      return {
        description: "Any object.",
        type: "object",
        additionalProperties: true,
        not: {
          type: "object",
          minProperties: 1,
          maxProperties: 1,
          propertyNames: { enum: ["$link", "$bytes"] },
        },
      };
    case "unlisted":
      return {
        description:
          "A member of an open union that the lexicon does not list. Its `$type` is a string.",
        type: "object",
        required: ["$type"],
        properties: {
          $type: {
            $comment:
              "This holds of any string. It gives TypeScript a type that no listed $type has, so that unions narrow.",
            properties: { unlisted: { const: true } },
          },
        },
        additionalProperties: true,
        dependentSchemas: { $type: { properties: { $type: { type: "string", minLength: 1 } } } },
      };
  }
}

function buildFormatSchema(name: StringFormat): JsonSchema {
  const {
    pattern,
    lengths: [minLength, maxLength],
  } = FORMATS[name];
  return {
    description: `A string of the format ${name}.`,
    type: "string",
    minLength,
    // The SDK does not enforce the specification's maximum length of a URI.
    maxLength: name === "uri" || maxLength === Infinity ? undefined : maxLength,
    pattern: `^(?:${[pattern, EXTRA_FORMAT_PATTERNS[name] ?? []].flat().join("|")})$`,
  };
}
