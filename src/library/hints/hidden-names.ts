import {
  getLocationContext,
  getNamespaceFullName,
  type Diagnostic,
  type Program,
  type Type,
} from "@typespec/compiler";
import { SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import { $lib } from "../lib.js";
import { prefixGlobal } from "../quick-fixes.js";
import { namespaceAround } from "../syntax.js";
import { memberOf, namesIn } from "./scopes.js";

/** When checking has failed, adds the cause and a fix to each reference that a segment hides. */
export function explainHiddenNames(program: Program): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const visit = (node: Node): void => {
    const diagnostic = findHiddenName(program, node);
    if (diagnostic) diagnostics.push(diagnostic);
    visitChildren(node, visit);
  };
  for (const script of program.sourceFiles.values()) {
    if (getLocationContext(program, script).type === "project") visit(script);
  }
  return diagnostics;
}

/** The error for a reference that names no type here, but does with `global.` before it. */
export function findHiddenName(program: Program, node: Node): Diagnostic | undefined {
  const path = node.kind === SyntaxKind.TypeReference ? namesIn(node.target) : [];
  const [name] = path;
  if (name === undefined) return undefined;

  let scope = namespaceAround(program, node);
  while (scope?.namespace && !memberOf(scope, name)) scope = scope.namespace;
  const hider = scope?.namespace && scope.namespaces.get(name);
  if (!hider || namesType(scope, path)) return undefined;

  const global = program.getGlobalNamespaceType();
  const prefix = namesType(global, path) ? [] : ["TypeSpec"];
  if (!namesType(global, [...prefix, ...path])) return undefined;
  return $lib.createDiagnostic({
    code: "hidden-name",
    format: { name, namespace: getNamespaceFullName(hider), path: [...prefix, ...path].join(".") },
    target: node,
    codefixes: [prefixGlobal(node, ["global", ...prefix].join("."))],
  });
}

function namesType(scope: Type | undefined, [name, ...rest]: string[]): boolean {
  if (scope?.kind !== "Namespace") return scope !== undefined;
  return name !== undefined && namesType(memberOf(scope, name), rest);
}
