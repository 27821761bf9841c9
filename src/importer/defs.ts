import { isFutureDef } from "../lexicon/growth.js";
import { isMethod, type Def, type MethodDef } from "../lexicon/types.js";
import { toDefName } from "../library/names.js";
import { printObject, printType } from "./fields.js";
import { splitLink } from "./links.js";
import { printMethod } from "./methods.js";
import { printPermissionDecorators } from "./permission-sets.js";
import { declarePrimitive, isPrimitive, isValueUnion } from "./primitives.js";
import type { NamespacePrinter } from "./printer.js";
import { decorator, printDoc } from "./text.js";

export function getDefIdentifier(printer: NamespacePrinter, name: string): string {
  return printer.table.get({ nsid: printer.nsid, name })?.identifier ?? name;
}

/** `@def("…")`, where the naming rule would give another name. */
export function printDefName(printer: NamespacePrinter, name: string): string[] {
  return decorator("def", toDefName(getDefIdentifier(printer, name)) === name ? undefined : name);
}

/** A def's declaration, followed by the helpers that it needs. */
export function printDef(printer: NamespacePrinter, name: string, def: Def, more: string[] = []): string[] {
  const identifier = getDefIdentifier(printer, name);
  const rename = printDefName(printer, name);
  const isScalar = isPrimitive(def) && !isValueUnion(def);
  const marks = [
    ...more,
    ...(isScalar && rename.length === 0 ? ["@def"] : rename),
    ...printer.getExtensions(def),
  ];
  // A union of known values cannot take the decorator, nor can a stub that hides its contents.
  const canPoint = !printer.isStandalone && !(isPrimitive(def) && isValueUnion(def));
  const { description, pointsTo } = canPoint ? splitLink(printer, def) : { ...def, pointsTo: [] };
  const lines = isMethod(def)
    ? printMethod(printer, def, identifier, marks)
    : [...printDoc(description), ...pointsTo, ...marks, ...printDeclaration(printer, def, identifier)];
  return [lines.join("\n"), ...printer.takeHelpers()];
}

function printDeclaration(printer: NamespacePrinter, def: Exclude<Def, MethodDef>, name: string): string[] {
  if (isFutureDef(def)) return [`model ${name} {}`];
  switch (def.type) {
    case "record":
      return [
        ...decorator("rec", def.key),
        ...decorator("schemaDoc", def.record.description || undefined),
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
    default:
      return declarePrimitive(printer, def, name, true);
  }
}

/** A declaration that says only that a def exists. */
export function printStub(printer: NamespacePrinter, name: string, marks: string[]): string {
  return [...marks, ...printDefName(printer, name), `model ${getDefIdentifier(printer, name)} {}`].join(
    "\n",
  );
}
