import { getOwn, valueAt } from "../../common/json.js";
import { isStringFormat } from "../../lexicon/string-formats.js";
import { isValueSchema, type Field, type Primitive } from "../../lexicon/types.js";
import { FORMAT_SCALARS, PRIMITIVE_SCALARS } from "../../library/library-names.js";
import type { NamespacePrinter } from "./namespace-printer.js";
import { printBlock, printDecorator, printValue } from "./typespec-syntax.js";

/** For each type, the decorator that sets each of its limit keys. */
const LIMIT_DECORATORS: Record<Field["type"], Record<string, string>> = {
  string: {
    minLength: "minLength",
    maxLength: "maxLength",
    minGraphemes: "minGraphemes",
    maxGraphemes: "maxGraphemes",
  },
  integer: { minimum: "minValue", maximum: "maxValue" },
  bytes: { minLength: "minBytes", maxLength: "maxBytes" },
  array: { minLength: "minItems", maxLength: "maxItems" },
  boolean: {},
  "cid-link": {},
  // A blob's limits are template arguments.
  blob: {},
  object: {},
  ref: {},
  union: {},
  unknown: {},
};

export function printLimits(schema: Field): string[] {
  return Object.entries(LIMIT_DECORATORS[schema.type] ?? {}).flatMap(([key, name]) =>
    printDecorator(name, valueAt(schema, key) as number | undefined),
  );
}

export function isPrimitive(schema: { type: string }): schema is Primitive {
  return Object.hasOwn(PRIMITIVE_SCALARS, schema.type);
}

export function getEnumValues(schema: Primitive): (string | number)[] | undefined {
  return "enum" in schema ? schema.enum : undefined;
}

function getListedValues(schema: Primitive): (string | number)[] {
  return getEnumValues(schema) ?? (schema.type === "string" ? schema.knownValues : undefined) ?? [];
}

export function isValueUnion(schema: Primitive): boolean {
  return getListedValues(schema).length > 0;
}

export function getConstOrDefault(schema: Primitive): string | number | boolean | undefined {
  return isValueSchema(schema) ? (schema.const ?? schema.default) : undefined;
}

/** Whether a literal type expresses the whole schema. */
export function isLiteral(schema: Primitive): boolean {
  const keys = Object.keys(schema).filter((key) => key !== "description");
  return keys.length === 2 && "const" in schema;
}

function printScalar(printer: NamespacePrinter, schema: Primitive): string {
  if (schema.type === "string" && schema.format && isStringFormat(schema.format))
    return printer.printBuiltIn(FORMAT_SCALARS[schema.format]);
  return printer.printBuiltIn(getOwn(PRIMITIVE_SCALARS, schema.type) ?? schema.type);
}

function printListedValues(
  printer: NamespacePrinter,
  schema: Primitive,
  useTokens: boolean,
): string[] {
  return getListedValues(schema).map(
    (value) =>
      (useTokens && typeof value === "string" && printer.printToken(value)) || printValue(value),
  );
}

/** Prints `did`, or `"a" | SomeToken | string`. An enum needs a declaration instead. */
export function printPrimitiveType(printer: NamespacePrinter, schema: Primitive): string[] {
  return [...printListedValues(printer, schema, true), printScalar(printer, schema)];
}

/**
 * Declares a scalar or a union, without its description. The caller may put decorators before it.
 * @param withValue False where the property that uses it states the default or the constant.
 */
export function declarePrimitive(
  printer: NamespacePrinter,
  schema: Primitive,
  name: string,
  withValue: boolean,
): string[] {
  const limits = printLimits(schema);
  const value = getConstOrDefault(schema);
  const readOnly = "const" in schema ? ["@readOnly"] : [];
  const decorators = [
    ...limits,
    ...(withValue ? [...readOnly, ...printDecorator("default", value)] : []),
  ];
  if (!isValueUnion(schema)) {
    return [...decorators, `scalar ${name} extends ${printScalar(printer, schema)};`];
  }

  // The compiler allows its length limits only on a union of strings, and a property's default only
  // if a member that is not a token accepts it. In those cases, tokens are printed as strings.
  const hasLengths = "minLength" in schema || "maxLength" in schema;
  const isClosed = getEnumValues(schema) !== undefined;
  const members = printListedValues(
    printer,
    schema,
    !hasLengths && (withValue || value === undefined),
  );
  if (!isClosed || limits.length > 0 || "format" in schema)
    members.push(printScalar(printer, schema));
  const body = members.map((member) => `${member},`).join("\n");
  return [
    ...(isClosed ? ["@closed"] : []),
    ...decorators,
    printBlock(`union ${name} {`, body, "}"),
  ];
}
