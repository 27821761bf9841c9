import { SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import { getNodeText } from "../../library/ast-helpers.js";
import { getSpan, UnpatchableError, type Span } from "./source-edits.js";

/** A node of the user's source, and how the importer would print it before and after a change. */
export interface Versions<Part extends Node = Node> {
  before: Part;
  after: Part;
  source: Part;
}

export type NodeOfKind<K extends SyntaxKind> = Extract<Node, { kind: K }>;

export function areAllOfKind<K extends SyntaxKind>(
  versions: Versions,
  kind: K,
): versions is Versions<NodeOfKind<K>> {
  return Object.values(versions).every((node: Node) => node.kind === kind);
}

export const isUnionNode = (node: Node): node is NodeOfKind<SyntaxKind.UnionExpression> =>
  node.kind === SyntaxKind.UnionExpression;
export const getMembers = (node: Node): readonly Node[] =>
  "properties" in node ? node.properties : [];

export function getBodySpan(node: Node): Span {
  const range = "bodyRange" in node ? node.bodyRange : undefined;
  if (range && range.pos >= 0) return getSpan(node, range.pos, range.end);
  const head = getSpan(node, "id" in node ? node.id?.end : node.pos);
  const open = head.file.text.slice(head.pos, head.end).search(/[{(]/);
  if (open === -1) throw new UnpatchableError();
  return { ...head, pos: head.pos + open };
}

/** Such a node is never replaced, since that would inline what its author meant to share. */
export function hasSpreadOrTemplate(node: Node): boolean {
  const isTemplate =
    node.kind === SyntaxKind.TypeReference &&
    node.arguments.length > 0 &&
    !/\b(Blob|Array)$/.test(getNodeText(node.target));
  return (
    isTemplate ||
    node.kind === SyntaxKind.ModelSpreadProperty ||
    !!visitChildren(node, (child) => hasSpreadOrTemplate(child) || undefined)
  );
}

export const isBlobNode = (node: Node): boolean =>
  node.kind === SyntaxKind.TypeReference && /\bBlob$/.test(getNodeText(node.target));
export const joinMemberNames = (node: Node): string =>
  getMembers(node)
    .map((each) => ("id" in each ? each.id?.sv : ""))
    .join();
