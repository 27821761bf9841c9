import {
  getLocationContext,
  getNamespaceFullName,
  type Diagnostic,
  type Program,
  type Type,
} from "@typespec/compiler";
import { SyntaxKind, visitChildren, type Node } from "@typespec/compiler/ast";
import { getEnclosingNamespace } from "../ast-helpers.js";
import { $lib } from "../lib.js";
import { findMember, getNameSegments } from "../namespace-lookup.js";
import { prefixGlobal } from "../quick-fixes.js";

/** Returns an error, with a fix, for each reference that a namespace segment shadows. */
export function findShadowedNames(program: Program): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const visit = (node: Node): void => {
    const diagnostic = checkShadowedName(program, node);
    if (diagnostic) diagnostics.push(diagnostic);
    visitChildren(node, visit);
  };
  for (const script of program.sourceFiles.values()) {
    if (getLocationContext(program, script).type === "project") visit(script);
  }
  return diagnostics;
}

/** Returns an error if a reference resolves to a type only with `global.` before it. */
export function checkShadowedName(program: Program, node: Node): Diagnostic | undefined {
  const path = node.kind === SyntaxKind.TypeReference ? getNameSegments(node.target) : [];
  const [name] = path;
  if (name === undefined) return undefined;

  let scope = getEnclosingNamespace(program, node);
  while (scope?.namespace && !findMember(scope, name)) scope = scope.namespace;
  const shadowing = scope?.namespace && scope.namespaces.get(name);
  if (!shadowing || resolvesToType(scope, path)) return undefined;

  const global = program.getGlobalNamespaceType();
  const prefix = resolvesToType(global, path) ? [] : ["TypeSpec"];
  if (!resolvesToType(global, [...prefix, ...path])) return undefined;
  return $lib.createDiagnostic({
    code: "hidden-name",
    format: {
      name,
      namespace: getNamespaceFullName(shadowing),
      path: [...prefix, ...path].join("."),
    },
    target: node,
    codefixes: [prefixGlobal(node, ["global", ...prefix].join("."))],
  });
}

function resolvesToType(scope: Type | undefined, [name, ...rest]: string[]): boolean {
  if (scope?.kind !== "Namespace") return scope !== undefined;
  return name !== undefined && resolvesToType(findMember(scope, name), rest);
}
