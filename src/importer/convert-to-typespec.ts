import { formatTypeSpec } from "@typespec/compiler";
import { isObject } from "../common/json.js";
import { findLinkDefs } from "../lexicon/link-descriptions.js";
import { toOutline, type LexiconOutline } from "../lexicon/ref-scope.js";
import { compareIds, nsidToPath } from "../lexicon/refs.js";
import type { LexiconDocument } from "../lexicon/types.js";
import { quote } from "../library/ast-helpers.js";
import { DefTable, findMissingDefs } from "./def-declaration-table.js";
import { printDef, printStub } from "./printing/defs.js";
import { printExternalNamespace } from "./printing/external-lexicons.js";
import { NamespacePrinter } from "./printing/namespace-printer.js";
import { needsQuotes, printDecorator } from "./printing/typespec-syntax.js";
import { splitExtensions } from "./split-extensions.js";

export const STUBS_FILE = "stubs.tsp";
export const STUBS_MARKER = "// Defs of other lexicons that ours refer to.";
const STUBS_HEADER = `${STUBS_MARKER} Their JSON is not emitted.\n\n`;

export interface ConvertOptions {
  /** Lexicons that are declared elsewhere, and so need no stubs. */
  declaredElsewhere?: LexiconOutline[];
  onProgress?: (done: number, total: number) => void;
}

/**
 * Converts well-formed documents with distinct ids to TypeSpec, by path: a file each, and one of
 * stubs.
 */
export async function convertToTypeSpec(
  documents: LexiconDocument[],
  { declaredElsewhere = [], onProgress }: ConvertOptions = {},
): Promise<Map<string, string>> {
  const sorted = documents.toSorted(compareIds);
  const outlines = [...sorted.map(toOutline), ...declaredElsewhere];
  const missing = findMissingDefs(sorted, outlines);
  const ids = new Set(sorted.map(({ id }) => id));
  const table = new DefTable(outlines, [...ids], missing);
  table.linkDefs = new Set(findLinkDefs(sorted));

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
    files.set(getSourcePath(document.id), text);
    onProgress?.(index + 1, sorted.length);
  }
  return files;
}

/**
 * The editor takes the nearest main.tsp for the entry point, so a lexicon must not get that file name. Case is
 * ignored, as it is on Windows and macOS.
 */
export function getSourcePath(nsid: string): string {
  return nsidToPath(nsid, /\.main$/i.test(nsid) ? ".lexicon.tsp" : ".tsp");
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
    ...printDecorator("revision", document.revision),
    ...printer.getExtensions(document),
  ];
}

function hasQuotedName(value: unknown): boolean {
  if (Array.isArray(value)) return value.some(hasQuotedName);
  if (!isObject(value)) return false;
  return Object.entries(value).some(([key, child]) => needsQuotes(key) || hasQuotedName(child));
}
