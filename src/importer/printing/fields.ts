import { isNullable, isRequired } from "../../lexicon/required-and-nullable.js";
import type {
  ArraySchema,
  BlobSchema,
  Field,
  ObjectSchema,
  Params,
  Primitive,
  UnionSchema,
} from "../../lexicon/types.js";
import { toModelName } from "../../library/library-names.js";
import type { NamespacePrinter } from "./namespace-printer.js";
import { splitLink } from "./points-to-decorator.js";
import {
  declarePrimitive,
  getConstOrDefault,
  getEnumValues,
  isLiteral,
  isPrimitive,
  isValueUnion,
  printLimits,
  printPrimitiveType,
} from "./primitives.js";
import {
  joinMembers,
  printBlock,
  printDecorator,
  printDoc,
  printPropertyName,
  printValue,
} from "./typespec-syntax.js";

/** A type as the options of a union expression, with the decorators and default for its holder. */
interface PrintedType {
  options: string[];
  decorators: string[];
  value?: string;
}

const undecorated = (...options: string[]): PrintedType => ({ options, decorators: [] });

/** Prints each property, without its closing comma or semicolon. */
export function printProperties(
  printer: NamespacePrinter,
  schema: ObjectSchema | Params,
): string[] {
  return Object.entries(schema.properties).map(([name, field]) => {
    const { options, decorators, value } = printType(printer, field, toModelName(name, "Field"));
    const isRequiredField = isRequired(schema, name);
    if (isNullable(schema, name)) options.push("null");
    const { description, pointsTo } = splitLink(printer, field);
    const allDecorators = [
      ...pointsTo,
      ...decorators,
      ...printer.getExtensions(field),
      ...(isRequiredField ? ["@required"] : []),
    ];
    const signature = `${printPropertyName(name)}${isRequiredField ? "" : "?"}: ${options.join(" | ")}`;
    const line = [
      ...allDecorators,
      value === undefined ? signature : `${signature} = ${value}`,
    ].join(" ");
    return [...printDoc(description), line].join("\n");
  });
}

export function printObject(printer: NamespacePrinter, schema: ObjectSchema | Params): string {
  return printBlock(
    "{",
    joinMembers(printProperties(printer, schema).map((each) => `${each};`)),
    "}",
  );
}

/** Prints everything but the schema's own description. Any helper is named after `hint`. */
export function printType(printer: NamespacePrinter, schema: Field, hint: string): PrintedType {
  switch (schema.type) {
    case "object":
      return undecorated(printObject(printer, schema));
    case "array":
      return printArray(printer, schema, hint);
    case "blob":
      return undecorated(printBlob(printer, schema));
    case "ref":
      return undecorated(printer.printRef(schema.ref));
    case "union":
      return undecorated(...printUnion(printer, schema, hint));
    case "unknown":
      return undecorated("unknown");
    case "boolean":
    case "integer":
    case "string":
    case "bytes":
    case "cid-link":
      return printPrimitive(printer, schema, hint);
    default:
      schema satisfies never;
      return printPrimitive(printer, schema, hint);
  }
}

function printPrimitive(printer: NamespacePrinter, schema: Primitive, hint: string): PrintedType {
  const fixed = getConstOrDefault(schema);
  const value = fixed === undefined ? undefined : printValue(fixed);
  if (value !== undefined && isLiteral(schema)) return undecorated(value);

  const readOnly = "const" in schema ? ["@readOnly"] : [];
  if (!getEnumValues(schema)) {
    const decorators = [...printLimits(schema), ...readOnly];
    return { options: printPrimitiveType(printer, schema), decorators, value };
  }
  const name = printer.declareHelper(hint, "Value", (each) =>
    ["@inline", ...declarePrimitive(printer, schema, each, false)].join("\n"),
  );
  return { options: [name], decorators: readOnly, value };
}

function printBlob(printer: NamespacePrinter, { accept = [], maxSize }: BlobSchema): string {
  const blob = printer.printBuiltIn("Blob");
  if (maxSize !== undefined) return `${blob}<${printValue(accept)}, ${maxSize}>`;
  return accept.length ? `${blob}<${printValue(accept)}>` : blob;
}

function printUnion(
  printer: NamespacePrinter,
  { refs, closed }: UnionSchema,
  hint: string,
): string[] {
  const unique = [...new Set(refs)];
  if (!closed) {
    const members = unique.map((ref) => printer.printRef(ref));
    return members.length ? [...members, "unknown"] : ["unknown", "never"];
  }
  // A closed union of nothing but tokens and strings would be read as an enum.
  const isValue = (ref: string): boolean => {
    const type = printer.findDef(ref)?.kind ?? "";
    return type === "token" || isPrimitive({ type });
  };
  const isAmbiguous = unique.every(isValue);
  const members = unique.map((ref) =>
    isAmbiguous ? printer.printExactRef(ref) : printer.printRef(ref),
  );
  const body = members.map((member) => `${member},`).join("\n");
  return [
    printer.declareHelper(
      hint,
      "Union",
      (name) => `@closed\n@inline\n${printBlock(`union ${name} {`, body, "}")}`,
    ),
  ];
}

function printArray(printer: NamespacePrinter, schema: ArraySchema, hint: string): PrintedType {
  const { items } = schema;
  const itemHint = toSingular(hint);
  const limits = printLimits(schema);

  // Items have no property to carry their limits, so they get a declaration that does.
  if (isPrimitive(items) && needsDeclaration(items)) {
    const head = [...printDoc(items.description), ...(isValueUnion(items) ? ["@inline"] : [])];
    const name = printer.declareHelper(itemHint, "Value", (each) =>
      [...head, ...declarePrimitive(printer, items, each, true)].join("\n"),
    );
    return { options: [`${name}[]`], decorators: limits };
  }

  const { options, decorators } = printType(printer, items, itemHint);
  let item = options.length > 1 ? `(${options.join(" | ")})` : options.join("");
  if (decorators.length > 0) {
    const row = item;
    item = printer.declareHelper(itemHint, "List", (name) =>
      ["@inline", ...decorators, `model ${name} is ${row};`].join("\n"),
    );
  }
  const itemsDoc = printDecorator("itemsDoc", items.description || undefined);
  return { options: [`${item}[]`], decorators: [...limits, ...itemsDoc] };
}

function needsDeclaration(items: Primitive): boolean {
  const hasValue = getConstOrDefault(items) !== undefined && !isLiteral(items);
  return hasValue || getEnumValues(items) !== undefined || printLimits(items).length > 0;
}

/** `Tags` gives `Tag`. An irregular plural gets a suffix, as in `StatusesItem`. */
function toSingular(name: string): string {
  return /^.{2,}([^aeisu]|[^hisx]e)s$/.test(name) ? name.slice(0, -1) : `${name}Item`;
}
