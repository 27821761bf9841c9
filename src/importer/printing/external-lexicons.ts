import { getOwn } from "../../common/json.js";
import { isFutureDef } from "../../lexicon/future-types.js";
import type { LexiconOutline } from "../../lexicon/ref-scope.js";
import { isStringFormat } from "../../lexicon/string-formats.js";
import type { Def, LexiconDocument } from "../../lexicon/types.js";
import { DefTable } from "../def-declaration-table.js";
import { splitExtensions } from "../split-extensions.js";
import { getDefIdentifier, printDef, printDefName, printStub } from "./defs.js";
import { NamespacePrinter } from "./namespace-printer.js";
import { isPrimitive } from "./primitives.js";
import { printDecorator, printDoc } from "./typespec-syntax.js";

/** Someone else's lexicon. Its document holds only the defs that could be understood. */
export interface ExternalLexicon extends LexiconOutline {
  document: LexiconDocument;
}

/**
 * Prints an external namespace. `@external` goes on the namespace, unless that would also cover
 * emitted lexicons. Then it goes on each declaration.
 * @param printDeclarations Receives the decorators that each declaration must have.
 */
export function printExternalNamespace(
  printer: NamespacePrinter,
  description: string | undefined,
  printDeclarations: (decorators: string[]) => string[],
): string {
  if (printer.table.enclosesEmitted(printer.nsid)) {
    return printer.printNamespace(undefined, [], printDeclarations(["@external"]));
  }
  return printer.printNamespace(description, ["@external"], printDeclarations([]));
}

/**
 * Declares each def of other people's lexicons with its real kind and description.
 * @param emitted The namespaces that the project defines itself.
 * @param isDeclared Whether the project has a stub of its own under this name.
 */
export function printExternals(
  externals: ExternalLexicon[],
  emitted: string[],
  isDeclared: (nsid: string, identifier: string) => boolean,
): string[] {
  const table = new DefTable(externals, emitted);
  return externals.flatMap(({ id, kinds, document }) => {
    const printer = new NamespacePrinter(table, id, undefined, true);
    const names = [...kinds.keys()].filter(
      (name) => !isDeclared(id, getDefIdentifier(printer, name)),
    );
    if (names.length === 0) return [];
    return printExternalNamespace(printer, document.description, (decorators) =>
      names.flatMap((name) => {
        const def = getOwn(document.defs, name);
        return def
          ? printExternalDef(printer, name, def, decorators)
          : printStub(printer, name, decorators);
      }),
    );
  });
}

function printExternalDef(
  printer: NamespacePrinter,
  name: string,
  def: Def,
  decorators: string[],
): string[] {
  const { type, description } = def;
  if (type === "object" || (type === "array" && !isPrimitive(def.items))) {
    const shape = type === "array" ? "unknown[]" : `${printer.printBuiltIn("Record")}<unknown>`;
    const head = [...printDoc(description), ...decorators, ...printDefName(printer, name)];
    return [[...head, `model ${getDefIdentifier(printer, name)} is ${shape};`].join("\n")];
  }
  if (isFutureDef(def))
    return [[...printDoc(description), printStub(printer, name, decorators)].join("\n")];
  const allDecorators = [...decorators, ...printUnknownFormat(def)];
  return printDef(printer, name, simplifyExternalDef(def), allDecorators);
}

/** A parameter inlines the def, so a format that the specification does not have yet must be kept. */
function printUnknownFormat(def: Def): string[] {
  const schema = def.type === "array" ? def.items : def;
  if (schema.type !== "string" || isStringFormat(schema.format ?? "uri")) return [];
  return printDecorator("extension", "format", schema.format, schema === def ? undefined : "items");
}

/** Data defs are kept in full, because a parameter has to inline them. The rest need only a kind. */
function simplifyExternalDef(def: Def): Def {
  const { description } = def;
  switch (def.type) {
    case "record":
      return {
        type: "record",
        description,
        key: def.key,
        record: { type: "object", properties: {} },
      };
    case "permission-set":
      return { type: def.type, description, permissions: [] };
    case "subscription":
      return { type: def.type, description, message: { schema: { type: "union", refs: [] } } };
    case "query":
    case "procedure":
      return { type: def.type, description };
    case "token":
      return def;
    case "boolean":
    case "integer":
    case "string":
    case "bytes":
    case "cid-link":
    case "blob":
    case "array":
    case "object":
    case "future":
      break;
    default:
      def satisfies never;
  }
  return splitExtensions({ lexicon: 1, id: "", defs: { main: def } }).document.defs.main ?? def;
}
