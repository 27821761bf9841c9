import { isDeprecated } from "../../lexicon/deprecation.js";
import type { IndexedDef, LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isNullable } from "../../lexicon/required-and-nullable.js";
import { isStringFormat } from "../../lexicon/string-formats.js";
import {
  getDataSchema,
  type Field,
  type ObjectSchema,
  type Params,
  type StringSchema,
  type UnionSchema,
} from "../../lexicon/types.js";
import { describeInMarkdown } from "../prose/doc-comments.js";
import { blobKeywords, bytesKeywords, NEVER, valueKeywords } from "./primitive-keywords.js";
import { buildSharedSchema, type JsonSchema, type SharedSchemaName } from "./shared-schemas.js";

/** The differences between standalone JSON Schema files and OpenAPI. */
interface ConverterOptions {
  getDefUri(found: IndexedDef): string;
  getSharedSchemaUri(name: SharedSchemaName): string;
  /** Whether to use non-standard keywords and formats, which strict validators reject. */
  allowsExtensions: boolean;
}

const constString = (ref: string): JsonSchema => ({ type: "string", const: ref });

/** Converts Lexicon schemas to JSON Schema that never rejects valid data. */
export class SchemaConverter {
  private readonly usedSharedSchemas = new Set<SharedSchemaName>();

  constructor(
    private readonly index: LexiconIndex,
    private readonly options: ConverterOptions,
  ) {}

  /** Returns undefined for a def that describes no data. */
  convertDef({ def, ref, nsid }: IndexedDef): JsonSchema | undefined {
    if (def.type === "token") return { ...getAnnotations(def), ...constString(ref) };
    const data = getDataSchema(def);
    if (data?.type !== "object") return data && this.convert(data, nsid);
    const { required = [], properties, ...rest } = this.objectKeywords(data, nsid);
    const requiredKeys = [...new Set(def.type === "record" ? ["$type", ...required] : required)];
    return {
      ...getAnnotations(def.description ? def : data),
      ...rest,
      required: requiredKeys.length ? requiredKeys : undefined,
      properties: Object.assign({ $type: {}, ...properties }, { $type: constString(ref) }),
      ...(def.type === "record" && this.options.allowsExtensions && { "x-record-key": def.key }),
    };
  }

  convert(schema: Field | Params, nsid: string): JsonSchema {
    return { ...getAnnotations(schema, schema), ...this.keywords(schema, nsid) };
  }

  /** Call this after all conversions, since they record which shared schemas are used. */
  buildUsedSharedSchemas(): [SharedSchemaName, JsonSchema][] {
    const schemas: [SharedSchemaName, JsonSchema][] = [];
    for (const name of this.usedSharedSchemas)
      schemas.push([name, buildSharedSchema(name, (other) => this.referToShared(other))]);
    return schemas.sort(([a], [b]) => (a < b ? -1 : 1));
  }

  private referToShared(name: SharedSchemaName, constraints?: JsonSchema): JsonSchema {
    this.usedSharedSchemas.add(name);
    const reference = { $ref: this.options.getSharedSchemaUri(name) };
    return constraints ? { allOf: [reference, constraints] } : reference;
  }

  private keywords(schema: Field | Params, nsid: string): JsonSchema {
    switch (schema.type) {
      case "object":
      case "params":
        return this.objectKeywords(schema, nsid);
      case "array":
        return {
          type: "array",
          items: this.convert(schema.items, nsid),
          minItems: schema.minLength,
          maxItems: schema.maxLength,
        };
      case "ref": {
        const found = this.index.resolve(schema.ref, nsid);
        return found && (getDataSchema(found.def) || found.def.type === "token")
          ? { $ref: this.options.getDefUri(found) }
          : {};
      }
      case "union":
        return this.unionKeywords(schema, nsid);
      case "string":
        return this.stringKeywords(schema);
      case "blob":
        return this.referToShared("blob", blobKeywords(schema));
      case "bytes":
        return this.referToShared("bytes", bytesKeywords(schema));
      case "cid-link":
      case "unknown":
        return this.referToShared(schema.type);
      case "boolean":
      case "integer":
        return valueKeywords(schema);
      default:
        schema satisfies never;
        return valueKeywords(schema);
    }
  }

  private stringKeywords(schema: StringSchema): JsonSchema {
    const { format = "", minGraphemes, maxGraphemes, minLength, maxLength } = schema;
    return {
      ...(isStringFormat(format) && this.referToShared(format)),
      ...valueKeywords(schema),
      ...(this.options.allowsExtensions && {
        // JSON Schema's "uri" format allows only ASCII, so validators would reject valid data.
        format:
          format.replace("datetime", "date-time").replace(/^uri$/, "atproto-uri") || undefined,
        "x-min-graphemes": minGraphemes,
        "x-max-graphemes": maxGraphemes,
        "x-min-utf8-bytes": minLength,
        "x-max-utf8-bytes": maxLength,
      }),
    };
  }

  private objectKeywords(
    schema: ObjectSchema | Params,
    nsid: string,
  ): JsonSchema & { required?: string[]; properties: object } {
    const fields = Object.entries(schema.properties).map(([name, field]): [string, JsonSchema] => {
      if (!isNullable(schema, name)) return [name, this.convert(field, nsid)];
      return [
        name,
        { ...getAnnotations(field, field), anyOf: [this.keywords(field, nsid), { type: "null" }] },
      ];
    });
    const required = Object.keys(schema.properties).filter((name) =>
      this.index.mustBePresent(schema, name, nsid),
    );
    // ajv finds `constructor` on every object unless it is matched as a pattern.
    const inherited = this.options.allowsExtensions
      ? []
      : fields.filter(([name]) => name in Object.prototype);
    return {
      type: "object",
      required: required.length ? required : undefined,
      properties: Object.fromEntries(fields.filter((field) => !inherited.includes(field))),
      patternProperties: inherited.length
        ? Object.fromEntries(inherited.map(([name, field]) => [`^${name}$`, field]))
        : undefined,
    };
  }

  private unionKeywords(union: UnionSchema, nsid: string): JsonSchema {
    const withTypeTag = ($type: JsonSchema): JsonSchema => ({
      type: "object",
      required: ["$type"],
      properties: { $type },
    });
    const members = this.index.getUnionMembers(union, nsid);
    const missing = this.index.collectRefs(nsid, union).filter((ref) => !this.index.resolve(ref));
    const choices = [
      ...members.map((member) => ({
        title: member.ref,
        allOf: [{ $ref: this.options.getDefUri(member) }, withTypeTag(constString(member.ref))],
      })),
      ...(union.closed ? [...new Set(missing)].map((ref) => withTypeTag(constString(ref))) : []),
    ];
    const anyTagged = withTypeTag({ type: "string", minLength: 1 });
    if (choices.length === 0)
      return union.closed ? NEVER : { ...anyTagged, additionalProperties: true };
    if (union.closed) return { oneOf: choices };
    const unlisted = {
      title: "Another type",
      ...(this.options.allowsExtensions ? this.referToShared("unlisted") : anyTagged),
      not: withTypeTag({ enum: members.map(({ ref }) => ref) }),
    };
    return { oneOf: [...choices, unlisted] };
  }
}

/** @param schema If JSON Schema cannot express its constraints exactly, they are also described. */
export function getAnnotations(
  node: { description?: string },
  schema?: Field | Params,
): JsonSchema {
  const isInexact =
    schema?.type === "string" &&
    [schema.minGraphemes, schema.maxGraphemes, schema.minLength, schema.maxLength].some(Boolean);
  return {
    description: describeInMarkdown(node.description, isInexact ? schema : undefined) || undefined,
    deprecated: isDeprecated(node) || undefined,
  };
}

/** Makes a key for `$defs` or OpenAPI's components that needs no escaping in a `$ref`. */
export function toSchemaKey(name: string): string {
  return name.replace(/[^A-Za-z0-9.-]|^$/g, "_").replace(/^__proto__$/, "proto");
}
