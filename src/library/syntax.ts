import type { DiagnosticTarget } from "@typespec/compiler";
import { SyntaxKind, type Node, type TypeSpecScriptNode } from "@typespec/compiler/ast";

export function ancestorOf<Kind extends SyntaxKind>(
  node: Node,
  kind: Kind,
): Extract<Node, { kind: Kind }> | undefined {
  let current = node.parent;
  while (current && current.kind !== kind) current = current.parent;
  return current as Extract<Node, { kind: Kind }> | undefined;
}

export function scriptOf(node: Node): TypeSpecScriptNode | undefined {
  return ancestorOf(node, SyntaxKind.TypeSpecScript);
}

export function textOf(node: Node): string {
  return scriptOf(node)?.file.text.slice(node.pos, node.end) ?? "";
}

/** A TypeSpec string literal that holds exactly this text. */
export function quote(text: string): string {
  const escapes: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
  return `"${text.replace(/["\\\n\r\t]|\$(?=\{)/g, (char) => escapes[char] ?? `\\${char}`)}"`;
}

export function isNode(target: DiagnosticTarget | undefined): target is Node {
  return target !== undefined && "kind" in target && typeof target.kind === "number";
}
