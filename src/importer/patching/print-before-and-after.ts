import { createSourceFile, type Namespace, type Program } from "@typespec/compiler";
import { parse, SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import { getOwn } from "../../common/json.js";
import type { LoweringResult } from "../../emitter/lowering-result.js";
import { findFirstDifference } from "../../lexicon/json-diff.js";
import { findLinkDefs } from "../../lexicon/link-descriptions.js";
import { normalize } from "../../lexicon/normalize.js";
import { toOutline } from "../../lexicon/ref-scope.js";
import { isMethodKind, type LexiconDocument } from "../../lexicon/types.js";
import { getNodeText, getScript } from "../../library/ast-helpers.js";
import { printLexiconDecorators } from "../convert-to-typespec.js";
import { DefTable } from "../def-declaration-table.js";
import { printDef } from "../printing/defs.js";
import { NamespacePrinter } from "../printing/namespace-printer.js";
import { splitExtensions } from "../split-extensions.js";
import { takeFirst } from "./edit-lists.js";
import { getIndent } from "./source-edits.js";

/** A declaration as the importer would print it before and after a change. */
export interface PrintedVersions {
  before?: Node;
  after?: Node;
}

/** What differs between two versions of a lexicon, printed with the names that its project uses. */
export class PrintedChange {
  readonly defs = new Map<string, PrintedVersions>();
  readonly namespace: Required<PrintedVersions>;
  /** The helper declarations that the printed defs use, by name. */
  readonly helpers = new Map<string, Node>();

  constructor(
    program: Program,
    lowered: LoweringResult,
    current: LexiconDocument,
    desired: LexiconDocument,
  ) {
    const before = splitExtensions(normalize(current));
    const after = splitExtensions(normalize(desired));
    const printer = new NamespacePrinter(
      buildDefTable(program, lowered, desired),
      desired.id,
      new Map([...before.extensions, ...after.extensions]),
    );
    const print = ({ defs }: LexiconDocument, name: string): Node | undefined => {
      const def = getOwn(defs, name);
      const [declaration, ...helpers] = def ? printDef(printer, name, def).map(parseStatement) : [];
      for (const helper of helpers) this.helpers.set(getNodeName(helper), helper);
      return declaration;
    };
    for (const name of new Set([...Object.keys(desired.defs), ...Object.keys(current.defs)])) {
      if (isSameDef(current, desired, name)) continue;
      // The new one is printed first, so that its helpers get the best names.
      this.defs.set(name, {
        after: print(after.document, name),
        before: print(before.document, name),
      });
    }
    const printHeader = (document: LexiconDocument): Node => {
      const decorators = printLexiconDecorators(printer, document);
      const text = printer.printNamespace(document.description, decorators, []);
      return getInnermostNamespace(parseStatement(text));
    };
    this.namespace = { before: printHeader(before.document), after: printHeader(after.document) };
  }

  /** Maps each removed def to an added one that differs from it only in name. */
  findRenames(): Map<Node, Node> {
    const all = [...this.defs.values()];
    const added = new Set(all.flatMap(({ before, after }) => (!before && after ? [after] : [])));
    const renames = new Map<Node, Node>();
    for (const { before, after } of all) {
      if (!before || after) continue;
      const successor = takeFirst(
        added,
        (each) => getTextWithoutName(each) === getTextWithoutName(before),
      );
      if (successor) renames.set(before, successor);
    }
    return renames;
  }

  findHelper(node: Node): Node | undefined {
    const isName =
      node.kind === SyntaxKind.TypeReference && node.target.kind === SyntaxKind.Identifier;
    return isName ? this.helpers.get(getNodeText(node)) : undefined;
  }

  /** Collects the helpers that a printed node needs, directly or not. */
  collectHelpers(node: Node, found = new Set<Node>()): Set<Node> {
    const helper = this.findHelper(node);
    if (helper && !found.has(helper)) this.collectHelpers(helper, found.add(helper));
    visitChildren(node, (child) => void this.collectHelpers(child, found));
    return found;
  }
}

function isSameDef(a: LexiconDocument, b: LexiconDocument, name: string): boolean {
  const normalizeDef = (document: LexiconDocument): unknown => {
    const def = getOwn(document.defs, name);
    return def && normalize({ lexicon: 1, id: document.id, defs: { main: def } });
  };
  return !findFirstDifference(normalizeDef(a), normalizeDef(b));
}

export const getNodeName = (node: Node): string => ("id" in node && node.id?.sv) || "";

function getTextWithoutName(node: Node): string {
  if (!("id" in node && node.id)) return "";
  const text = getNodeText(node);
  return text.slice(0, node.id.pos - node.pos) + text.slice(node.id.end - node.pos);
}

/** The text of a printed node, without the indentation of the line that it starts on. */
export function getDedentedText(node: Node | undefined): string {
  if (!node) return "";
  const margin = getIndent(getScript(node)?.file.text ?? "", node.pos);
  return getNodeText(node).replaceAll(`\n${margin}`, "\n");
}

function parseStatement(text: string): Node {
  const script = parse(createSourceFile(text, "printed.tsp"));
  const setParents = (parent: Node): void =>
    void visitChildren(parent, (child) => setParents(Object.assign(child, { parent })));
  setParents(script);
  return script.statements[0] ?? script;
}

function getInnermostNamespace(node: Node): Node {
  const inner = node.kind === SyntaxKind.NamespaceStatement ? node.statements : undefined;
  return inner && "kind" in inner ? getInnermostNamespace(inner) : node;
}

function getNamespacePath(namespace: Namespace | undefined): string[] {
  return namespace?.namespace ? [...getNamespacePath(namespace.namespace), namespace.name] : [];
}

/** Builds a table of the program's existing names, and assigns free ones to the defs being added. */
function buildDefTable(
  program: Program,
  { declarations, around: refScope, documents }: LoweringResult,
  desired: LexiconDocument,
): DefTable {
  const table = new DefTable([], []);
  table.linkDefs = new Set(
    findLinkDefs([...documents.filter(({ id }) => id !== desired.id), desired]),
  );
  const { names } = table;
  const registerMembers = (namespace: Namespace): void => {
    const { models, unions, scalars, operations, namespaces } = namespace;
    const { members } = names.getScopeAtPath(getNamespacePath(namespace));
    for (const map of [models, unions, scalars, operations])
      for (const name of map.keys()) members.add(name);
    for (const child of namespaces.values()) if (child !== namespace) registerMembers(child);
  };
  for (const [name, top] of program.getGlobalNamespaceType().namespaces)
    if (name !== "TypeSpec" && name !== "global") registerMembers(top);

  for (const declaration of declarations.values()) {
    const { nsid, type, exactRef, isErrorOnly } = declaration;
    if (exactRef !== undefined || isErrorOnly) continue;
    const kind = refScope.getKind(declaration);
    const scope = names.setNamespace(nsid, getNamespacePath(type.namespace));
    table.set(declaration, {
      scope,
      identifier: type.name ?? "",
      kind: kind === "missing" ? undefined : kind,
    });
  }

  const { id: nsid, kinds } = toOutline(desired);
  const scope = names.getScope(nsid);
  const added = [...kinds.keys()].filter((name) => !table.get({ nsid, name }));
  const identifiers = names.declareDefs(scope, added, isMethodKind(kinds.get("main")));
  for (const [name, kind] of kinds) {
    const identifier = identifiers.get(name) ?? table.get({ nsid, name })?.identifier ?? name;
    table.set({ nsid, name }, { scope, identifier, kind });
  }
  return table;
}
