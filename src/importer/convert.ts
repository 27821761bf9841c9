import { formatTypeSpec } from "@typespec/compiler";
import { isObject } from "../common/json.js";
import { linkDefsIn } from "../lexicon/links.js";
import { compareIds, pathOf } from "../lexicon/refs.js";
import { outlineOf, type Outline } from "../lexicon/surroundings.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { quote } from "../library/syntax.js";
import { DefTable, findMissingDefs } from "./def-table.js";
import { printDef, printStub } from "./defs.js";
import { splitExtensions } from "./extensions.js";
import { printExternalNamespace } from "./externals.js";
import { NamespacePrinter } from "./printer.js";
import { decorator, needsQuotes } from "./text.js";

export const STUBS_FILE = "stubs.tsp";
export const STUBS_MARK = "// Defs of other lexicons that ours refer to.";
const STUBS_HEADER = `${STUBS_MARK} Their JSON is not emitted.\n\n`;

export interface ConvertOptions {
  /** Lexicons that are declared elsewhere, and so need no stubs. */
  declaredElsewhere?: Outline[];
  onProgress?: (done: number, total: number) => void;
}

/**
 * Converts well-formed documents with distinct ids to TypeSpec, by path: a file each, and one of
 * stubs.
 */
export async function convert(
  documents: LexiconDocument[],
  { declaredElsewhere = [], onProgress }: ConvertOptions = {},
): Promise<Map<string, string>> {
  const sorted = documents.toSorted(compareIds);
  const outlines = [...sorted.map(outlineOf), ...declaredElsewhere];
  const missing = findMissingDefs(sorted, outlines);
  const ids = new Set(sorted.map(({ id }) => id));
  const table = new DefTable(outlines, [...ids], missing);
  table.linkDefs = new Set(linkDefsIn(sorted));

  const files = new Map<string, string>();
  const stubs = [...missing].filter(([nsid]) => !ids.has(nsid));
  if (stubs.length > 0) {
    const namespaces = stubs.map(([nsid, names]) =>
      printStubs(new NamespacePrinter(table, nsid), names),
    );
    files.set(STUBS_FILE, await formatTypeSpec(STUBS_HEADER + namespaces.join("\n")));
  }
  for (const [index, document] of sorted.entries()) {
    const source = printDocument(table, document, missing.get(document.id) ?? []);
    // The formatter removes the quotes from every name, which would change a name that needs them.
    const text = hasQuotedName(document) ? source : await formatTypeSpec(source);
    files.set(pathOf(document.id, ".tsp"), text);
    onProgress?.(index + 1, sorted.length);
  }
  return files;
}

export function printImports(library: string | undefined, paths: Iterable<string>): string {
  const specifiers = [...(library ? [library] : []), ...Array.from(paths, (path) => `./${path}`)];
  return specifiers.map((specifier) => `import ${quote(specifier)};\n`).join("");
}

function printStubs(printer: NamespacePrinter, names: string[]): string {
  return printExternalNamespace(printer, undefined, (decorators) =>
    names.map((name) => printStub(printer, name, decorators)),
  );
}

function printDocument(table: DefTable, original: LexiconDocument, missingDefs: string[]): string {
  const { document, extensions } = splitExtensions(original);
  const printer = new NamespacePrinter(table, document.id, extensions);
  const declarations = [
    ...Object.entries(document.defs).flatMap(([name, def]) => printDef(printer, name, def)),
    ...missingDefs.map((name) => printStub(printer, name, ["@external"])),
  ];
  return printer.printNamespace(
    document.description,
    printLexiconDecorators(printer, document),
    declarations,
  );
}

export function printLexiconDecorators(
  printer: NamespacePrinter,
  document: LexiconDocument,
): string[] {
  const needsNoMain =
    Object.keys(document.defs).length === 0 ||
    (!Object.hasOwn(document.defs, "main") && !document.id.endsWith(".defs"));
  return [
    ...(needsNoMain ? ["@noMain"] : []),
    ...decorator("revision", document.revision),
    ...printer.getExtensions(document),
  ];
}

function hasQuotedName(value: unknown): boolean {
  if (Array.isArray(value)) return value.some(hasQuotedName);
  if (!isObject(value)) return false;
  return Object.entries(value).some(([key, child]) => needsQuotes(key) || hasQuotedName(child));
}
