import type { DiagnosticTarget, Namespace, Program } from "@typespec/compiler";
import {
  SyntaxKind,
  type NamespaceStatementNode,
  type Node,
  type TypeSpecScriptNode,
} from "@typespec/compiler/ast";

export function findAncestor<Kind extends SyntaxKind>(
  node: Node,
  kind: Kind,
): Extract<Node, { kind: Kind }> | undefined {
  let current = node.parent;
  while (current && current.kind !== kind) current = current.parent;
  return current as Extract<Node, { kind: Kind }> | undefined;
}

export function getScript(node: Node): TypeSpecScriptNode | undefined {
  return findAncestor(node, SyntaxKind.TypeSpecScript);
}

/** The namespace statement that a node is in, which may be the file's `namespace a.b;`. */
export function getNamespaceStatement(node: Node): NamespaceStatementNode | undefined {
  const fileScopes = getScript(node)?.inScopeNamespaces ?? [];
  const isFileScope = fileScopes.some((each) => each === node);
  return (
    findAncestor(node, SyntaxKind.NamespaceStatement) ?? (isFileScope ? undefined : fileScopes[0])
  );
}

/** The namespace that a node is in. Asking the checker would check all of that namespace again. */
export function getEnclosingNamespace(program: Program, node: Node): Namespace | undefined {
  const statement = getNamespaceStatement(node);
  if (!statement) return program.getGlobalNamespaceType();
  return getEnclosingNamespace(program, statement)?.namespaces.get(statement.id.sv);
}

export function getNodeText(node: Node): string {
  return getScript(node)?.file.text.slice(node.pos, node.end) ?? "";
}

/** A TypeSpec string literal that holds exactly this text. */
export function quote(text: string): string {
  const escapes: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
  return `"${text.replace(/["\\\n\r\t]|\$(?=\{)/g, (char) => escapes[char] ?? `\\${char}`)}"`;
}

export function isNode(target: DiagnosticTarget | undefined): target is Node {
  return target !== undefined && "kind" in target && typeof target.kind === "number";
}
