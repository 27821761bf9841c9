import { own } from "../common/json.js";
import { isStringFormat } from "../lexicon/formats.js";
import { isFutureDef } from "../lexicon/growth.js";
import type { Outline } from "../lexicon/surroundings.js";
import { isMethod, type Def, type LexiconDocument } from "../lexicon/types.js";
import { DefTable } from "./def-table.js";
import { getDefIdentifier, printDef, printDefName, printStub } from "./defs.js";
import { splitExtensions } from "./extensions.js";
import { isPrimitive } from "./primitives.js";
import { NamespacePrinter } from "./printer.js";
import { decorator, printDoc } from "./text.js";

/** Someone else's lexicon. Its document holds only the defs that could be understood. */
export interface External extends Outline {
  document: LexiconDocument;
}

/**
 * An external namespace. It is marked as a whole, unless that would cover our own lexicons too.
 * @param declare Prints the declarations, given the decorators that each must have.
 */
export function printExternalNamespace(
  printer: NamespacePrinter,
  description: string | undefined,
  declare: (marks: string[]) => string[],
): string {
  const isShared = printer.table.enclosesEmitted(printer.nsid);
  const [outer, inner] = isShared ? [[], ["@external"]] : [["@external"], []];
  return printer.printNamespace(isShared ? undefined : description, outer, declare(inner));
}

/**
 * Declares each def of other people's lexicons with its real kind and description.
 * @param emitted The namespaces that the project defines itself.
 * @param isDeclared Whether the project has a stub of its own under this name.
 */
export function printExternals(
  externals: External[],
  emitted: string[],
  isDeclared: (nsid: string, identifier: string) => boolean,
): string[] {
  const table = new DefTable(externals, emitted);
  return externals.flatMap(({ id, kinds, document }) => {
    const printer = new NamespacePrinter(table, id, undefined, true);
    const names = [...kinds.keys()].filter((name) => !isDeclared(id, getDefIdentifier(printer, name)));
    if (names.length === 0) return [];
    return printExternalNamespace(printer, document.description, (marks) =>
      names.flatMap((name) => {
        const def = own(document.defs, name);
        return def ? printExternalDef(printer, name, def, marks) : printStub(printer, name, marks);
      }),
    );
  });
}

function printExternalDef(printer: NamespacePrinter, name: string, def: Def, marks: string[]): string[] {
  const { type, description } = def;
  if (type === "object" || (type === "array" && !isPrimitive(def.items))) {
    const shape = type === "array" ? "unknown[]" : `${printer.printBuiltIn("Record")}<unknown>`;
    const head = [...printDoc(description), ...marks, ...printDefName(printer, name)];
    return [[...head, `model ${getDefIdentifier(printer, name)} is ${shape};`].join("\n")];
  }
  if (isFutureDef(def))
    return [[...printDoc(description), printStub(printer, name, marks)].join("\n")];
  // A parameter writes the def out, so a new format must come with it.
  const values = def.type === "array" ? def.items : def;
  const format =
    values.type === "string" && !isStringFormat(values.format ?? "uri") ? values.format : undefined;
  const kept =
    format === undefined
      ? []
      : decorator("extension", "format", format, values === def ? undefined : "items");
  return printDef(printer, name, simplifyExternalDef(def), [...marks, ...kept]);
}

/** Values are kept whole, because a parameter has to write them out. The rest needs only a kind. */
function simplifyExternalDef(def: Def): Def {
  const { description } = def;
  const nothing = { type: "object", properties: {} } as const;
  if (def.type === "record") return { type: "record", description, key: def.key, record: nothing };
  if (def.type === "permission-set") return { type: def.type, description, permissions: [] };
  if (def.type === "token") return def;
  if (def.type === "subscription") {
    return { type: def.type, description, message: { schema: { type: "union", refs: [] } } };
  }
  if (isMethod(def)) return { type: def.type, description };
  return splitExtensions({ lexicon: 1, id: "", defs: { main: def } }).document.defs.main ?? def;
}
