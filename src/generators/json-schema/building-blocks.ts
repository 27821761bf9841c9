import { FORMATS } from "../../lexicon/formats.js";
import type { StringFormat } from "../../lexicon/types.js";

/** A JSON Schema. Keys whose value is undefined vanish when it is written. */
export type JsonSchema = Record<string, unknown>;

export type SharedSchemaName = StringFormat | "blob" | "bytes" | "cid-link" | "unknown" | "unlisted";

/** `@atproto/lex` takes these too, so refusing them would refuse data that is in use. */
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

/** The schemas that many fields share. */
export function buildSharedSchema(
  name: SharedSchemaName,
  refer: (other: SharedSchemaName) => JsonSchema,
): JsonSchema {
  switch (name) {
    case "cid-link":
      return {
        description: "A link to other data, by its hash.",
        ...closedObject({ $link: refer("cid") }),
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
          ref: refer("cid-link"),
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
    case "at-identifier":
      return { description: "A DID or a handle.", anyOf: [refer("did"), refer("handle")] };
    default:
      return buildFormatSchema(name);
  }
}

function buildFormatSchema(name: StringFormat): JsonSchema {
  const {
    pattern,
    lengths: [minLength, most],
  } = FORMATS[name];
  return {
    description: `A string of the format ${name}.`,
    type: "string",
    minLength,
    // The SDK does not hold a URI to the specification's length.
    maxLength: name === "uri" || most === Infinity ? undefined : most,
    pattern: `^(?:${[pattern, EXTRA_FORMAT_PATTERNS[name] ?? []].flat().join("|")})$`,
  };
}
