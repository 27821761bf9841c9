import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isStringFormat } from "../../lexicon/string-formats.js";
import {
  getDataSchema,
  type Field,
  type ObjectSchema,
  type ValueSchema,
} from "../../lexicon/types.js";
import { getAllowedValues } from "../../lexicon/value-constraints.js";
import { snakeCase } from "../identifiers.js";
import { acceptsUnlistedMembers } from "../schema-helpers.js";
import { numberLiteral } from "../source-literals.js";
import type { ModuleNames } from "./module-names.js";
import { elixirString, type KeywordList, type TypeSpec } from "./print-syntax.js";

/** A schema as a keyword list for the runtime, and as a typespec for Dialyzer. */
export interface ConvertedSchema {
  pairs: KeywordList["pairs"];
  spec: TypeSpec;
}

export const trueOrOmit = (isSet: boolean): string | undefined => (isSet ? "true" : undefined);

function toLimitPairs(limits: Record<string, number | undefined>): KeywordList["pairs"] {
  return Object.entries(limits).map(([key, value]) => [
    key,
    value === undefined ? undefined : numberLiteral(value),
  ]);
}

function toOneOfPair(schema: ValueSchema): KeywordList["pairs"][number] {
  return ["one_of", getAllowedValues(schema)?.map(toLiteral)];
}

function toLiteral(value: boolean | number | string): string {
  if (typeof value === "string") return elixirString(value);
  return typeof value === "number" ? numberLiteral(value) : String(value);
}

interface ConversionContext {
  index: LexiconIndex;
  names: ModuleNames;
  nsid: string;
  /** Declares a module for an inline object, and returns the module's name. */
  declareObject(schema: ObjectSchema, key: string): string;
}

/** @param key The key of the nearest field, which is used to name an inline object. */
export function convertSchema(
  schema: Field,
  key: string,
  context: ConversionContext,
): ConvertedSchema {
  const { index, names, nsid } = context;
  const { root } = names;
  const withType = (spec: string | TypeSpec, ...pairs: KeywordList["pairs"]): ConvertedSchema => ({
    spec: [spec],
    pairs: [["type", `:${snakeCase(schema.type, "")}`], ...pairs],
  });
  const referToModule = (name: string): ConvertedSchema => ({
    spec: [`${name}.t()`],
    pairs: [
      ["type", ":ref"],
      ["module", name],
    ],
  });

  switch (schema.type) {
    case "boolean":
      return withType("boolean()", toOneOfPair(schema));
    case "integer":
      return withType(
        "integer()",
        ...toLimitPairs({ minimum: schema.minimum, maximum: schema.maximum }),
        toOneOfPair(schema),
      );
    case "string": {
      const { format = "", minLength, maxLength, minGraphemes, maxGraphemes } = schema;
      const limits = toLimitPairs({
        min_length: minLength,
        max_length: maxLength,
        min_graphemes: minGraphemes,
        max_graphemes: maxGraphemes,
      });
      return withType(
        "String.t()",
        ["format", isStringFormat(format) ? `:${snakeCase(format, "")}` : undefined],
        ...limits,
        toOneOfPair(schema),
      );
    }
    case "bytes":
      return withType(
        "binary()",
        ...toLimitPairs({ min_length: schema.minLength, max_length: schema.maxLength }),
      );
    case "cid-link":
      return withType("String.t()");
    case "blob":
      return withType(
        `${root}.Blob.t()`,
        ["accept", schema.accept?.includes("*/*") ? undefined : schema.accept?.map(elixirString)],
        ...toLimitPairs({ max_size: schema.maxSize }),
      );
    case "unknown":
      return withType(`${root}.Schema.object()`);
    case "array": {
      const { spec, pairs } = convertSchema(schema.items, `${key} item`, context);
      return withType(
        spec,
        ...toLimitPairs({ min_items: schema.minLength, max_items: schema.maxLength }),
        ["items", { pairs }],
      );
    }
    case "object":
      return referToModule(context.declareObject(schema, key));
    case "union": {
      const members = index.getUnionMembers(schema, nsid).map(({ ref }) => names.get(ref));
      const isOpen = acceptsUnlistedMembers(index, schema, nsid);
      const spec = [
        ...members.map((name) => `${name}.t()`),
        ...(isOpen ? [`${root}.Schema.object()`] : []),
      ];
      return {
        ...withType("", ["members", members], ["closed", trueOrOmit(!isOpen)]),
        spec: spec.length ? spec : ["none()"],
      };
    }
    case "ref": {
      const found = index.resolve(schema.ref, nsid);
      if (found?.def.type === "token")
        return convertSchema({ type: "string", const: found.ref }, key, context);
      return found && getDataSchema(found.def)
        ? referToModule(names.get(found.ref))
        : { spec: [`${root}.Schema.json()`], pairs: [["type", ":any"]] };
    }
  }
}
