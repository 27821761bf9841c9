import { isStringFormat } from "../../lexicon/formats.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { dataOf, isValueSchema, type Field, type ObjectSchema } from "../../lexicon/types.js";
import { allowedValues } from "../../lexicon/values.js";
import { acceptsUnlistedMembers } from "../fields.js";
import { snakeCase } from "../identifiers.js";
import { numberLiteral } from "../literals.js";
import type { ModuleNames } from "./names.js";
import { elixirString, type KeywordList, type TypeSpec } from "./syntax.js";

/** A schema as the runtime reads it, and as Dialyzer does. */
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

export interface ConversionContext {
  index: LexiconIndex;
  names: ModuleNames;
  nsid: string;
  /** Gives it a module, and returns the name. */
  declareObject(schema: ObjectSchema, key: string): string;
}

/** @param key That of the nearest field, which names an object that is written in place. */
export function convertSchema(schema: Field, key: string, scope: ConversionContext): ConvertedSchema {
  const { index, names, nsid } = scope;
  const { root: top } = names;
  const typed = (spec: string | TypeSpec, ...pairs: KeywordList["pairs"]): ConvertedSchema => ({
    spec: [spec],
    pairs: [["type", `:${snakeCase(schema.type, "")}`], ...pairs],
  });
  const moduleNamed = (name: string): ConvertedSchema => ({
    spec: [`${name}.t()`],
    pairs: [
      ["type", ":ref"],
      ["module", name],
    ],
  });
  const allowed = isValueSchema(schema) ? allowedValues(schema) : undefined;
  const oneOf: KeywordList["pairs"][number] = [
    "one_of",
    allowed?.map((value) =>
      typeof value === "string"
        ? elixirString(value)
        : typeof value === "number"
          ? numberLiteral(value)
          : String(value),
    ),
  ];

  switch (schema.type) {
    case "boolean":
      return typed("boolean()", oneOf);
    case "integer":
      return typed(
        "integer()",
        ...toLimitPairs({ minimum: schema.minimum, maximum: schema.maximum }),
        oneOf,
      );
    case "string": {
      const { format = "", minLength, maxLength, minGraphemes, maxGraphemes } = schema;
      const limits = toLimitPairs({
        min_length: minLength,
        max_length: maxLength,
        min_graphemes: minGraphemes,
        max_graphemes: maxGraphemes,
      });
      return typed(
        "String.t()",
        ["format", isStringFormat(format) ? `:${snakeCase(format, "")}` : undefined],
        ...limits,
        oneOf,
      );
    }
    case "bytes":
      return typed(
        "binary()",
        ...toLimitPairs({ min_length: schema.minLength, max_length: schema.maxLength }),
      );
    case "cid-link":
      return typed("String.t()");
    case "blob":
      return typed(
        `${top}.Blob.t()`,
        ["accept", schema.accept?.includes("*/*") ? undefined : schema.accept?.map(elixirString)],
        ...toLimitPairs({ max_size: schema.maxSize }),
      );
    case "unknown":
      return typed(`${top}.Schema.object()`);
    case "array": {
      const { spec, pairs } = convertSchema(schema.items, `${key} item`, scope);
      return typed(spec, ...toLimitPairs({ min_items: schema.minLength, max_items: schema.maxLength }), [
        "items",
        { pairs },
      ]);
    }
    case "object":
      return moduleNamed(scope.declareObject(schema, key));
    case "union": {
      const members = index.membersOf(schema, nsid).map(({ ref }) => names.of(ref));
      const isOpen = acceptsUnlistedMembers(index, schema, nsid);
      const spec = [
        ...members.map((name) => `${name}.t()`),
        ...(isOpen ? [`${top}.Schema.object()`] : []),
      ];
      return {
        ...typed("", ["members", members], ["closed", trueOrOmit(!isOpen)]),
        spec: spec.length ? spec : ["none()"],
      };
    }
    case "ref": {
      const found = index.resolve(schema.ref, nsid);
      if (found?.def.type === "token")
        return convertSchema({ type: "string", const: found.ref }, key, scope);
      return found && dataOf(found.def)
        ? moduleNamed(names.of(found.ref))
        : { spec: [`${top}.Schema.json()`], pairs: [["type", ":any"]] };
    }
  }
}
