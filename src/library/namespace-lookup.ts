import type { Namespace, Program, Type } from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { getEnclosingNamespace } from "./ast-helpers.js";

/** `["a", "b", "C"]` for `a.b.C`. */
export function getNameSegments(node: Node): string[] {
  if (node.kind === SyntaxKind.Identifier) return [node.sv];
  return node.kind === SyntaxKind.MemberExpression
    ? [...getNameSegments(node.base), node.id.sv]
    : [];
}

function getMemberMaps(namespace: Namespace): Map<string, Type>[] {
  const { namespaces, models, scalars, unions, operations } = namespace;
  return [namespaces, models, scalars, unions, operations];
}

export function findMember(scope: Namespace, name: string): Type | undefined {
  return getMemberMaps(scope)
    .find((members) => members.has(name))
    ?.get(name);
}

export function getMemberNames(scope: Namespace): string[] {
  return getMemberMaps(scope).flatMap((members) => [...members.keys()]);
}

/** The namespaces in which a name at this node is looked up, innermost first. */
export function getLookupScopes(program: Program, node: Node): Namespace[] {
  const scopes: Namespace[] = [];
  for (let scope = getEnclosingNamespace(program, node); scope; scope = scope.namespace)
    scopes.push(scope);
  const standard = scopes.at(-1)?.namespaces.get("TypeSpec");
  return standard ? [...scopes, standard] : scopes;
}

/** The name of the declaration that is, or was meant to be, the lexicon's main def. */
export function findMainName({
  models,
  operations,
  unions,
  scalars,
}: Namespace): string | undefined {
  const all = [...operations.values(), ...models.values(), ...unions.values(), ...scalars.values()];
  const isPrimary = ({ kind, node }: Type): boolean =>
    kind === "Operation" ||
    (node?.kind === SyntaxKind.ModelStatement &&
      node.decorators.some(({ target }) =>
        /^(rec|permissionSet)$/.test(getNameSegments(target).join(".")),
      ));
  return (all.find(({ name }) => /^[Mm]ain$/.test(name ?? "")) ?? all.find(isPrimary))?.name;
}
