import { isFutureDef } from "../../lexicon/future-types.js";
import { isMethod, type Def, type MethodDef } from "../../lexicon/types.js";
import { toDefName } from "../../library/library-names.js";
import { printObject, printType } from "./fields.js";
import { printMethod } from "./methods.js";
import type { NamespacePrinter } from "./namespace-printer.js";
import { printPermissionDecorators } from "./permission-sets.js";
import { splitLink } from "./points-to-decorator.js";
import { declarePrimitive, isPrimitive, isValueUnion } from "./primitives.js";
import { printDecorator, printDoc } from "./typespec-syntax.js";

export function getDefIdentifier(printer: NamespacePrinter, name: string): string {
  return printer.table.get({ nsid: printer.nsid, name })?.identifier ?? name;
}

/** Prints `@def("…")` if the identifier does not give the def's name. */
export function printDefName(printer: NamespacePrinter, name: string): string[] {
  return printDecorator(
    "def",
    toDefName(getDefIdentifier(printer, name)) === name ? undefined : name,
  );
}

/** Prints a def's declaration, followed by the helpers that it needs. */
export function printDef(
  printer: NamespacePrinter,
  name: string,
  def: Def,
  extraDecorators: string[] = [],
): string[] {
  const identifier = getDefIdentifier(printer, name);
  const defName = printDefName(printer, name);
  const isScalar = isPrimitive(def) && !isValueUnion(def);
  const decorators = [
    ...extraDecorators,
    ...(isScalar && defName.length === 0 ? ["@def"] : defName),
    ...printer.getExtensions(def),
  ];
  // @pointsTo cannot go on a union of known values, or on a standalone stub, which hides its contents.
  const canPoint = !printer.isStandalone && !(isPrimitive(def) && isValueUnion(def));
  const { description, pointsTo } = canPoint ? splitLink(printer, def) : { ...def, pointsTo: [] };
  const lines = isMethod(def)
    ? printMethod(printer, def, identifier, decorators)
    : [
        ...printDoc(description),
        ...pointsTo,
        ...decorators,
        ...printDeclaration(printer, def, identifier),
      ];
  return [lines.join("\n"), ...printer.takeHelpers()];
}

function printDeclaration(
  printer: NamespacePrinter,
  def: Exclude<Def, MethodDef>,
  name: string,
): string[] {
  if (isFutureDef(def)) return [`model ${name} {}`];
  switch (def.type) {
    case "record":
      return [
        ...printDecorator("rec", def.key),
        ...printDecorator("schemaDoc", def.record.description || undefined),
        `model ${name} ${printObject(printer, def.record)}`,
      ];
    case "permission-set":
      return [...printPermissionDecorators(printer, def), `model ${name} {}`];
    case "token":
      return ["@token", `model ${name} {}`];
    case "object":
      return [`model ${name} ${printObject(printer, def)}`];
    case "array":
    case "blob": {
      const { options, decorators } = printType(printer, def, name);
      return [...decorators, `model ${name} is ${options.join("")};`];
    }
    case "boolean":
    case "integer":
    case "string":
    case "bytes":
    case "cid-link":
      return declarePrimitive(printer, def, name, true);
    default:
      def satisfies never;
      return declarePrimitive(printer, def, name, true);
  }
}

/** Prints a declaration that says only that a def exists. */
export function printStub(printer: NamespacePrinter, name: string, decorators: string[]): string {
  const model = `model ${getDefIdentifier(printer, name)} {}`;
  return [...decorators, ...printDefName(printer, name), model].join("\n");
}
