import type { Namespace, Program, Type } from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { namespaceAround } from "../syntax.js";

/** `["a", "b", "C"]` for `a.b.C`. */
export function namesIn(node: Node): string[] {
  if (node.kind === SyntaxKind.Identifier) return [node.sv];
  return node.kind === SyntaxKind.MemberExpression ? [...namesIn(node.base), node.id.sv] : [];
}

const membersOf = ({
  namespaces,
  models,
  scalars,
  unions,
  operations,
}: Namespace): Map<string, Type>[] => [namespaces, models, scalars, unions, operations];

export function memberOf(scope: Namespace, name: string): Type | undefined {
  return membersOf(scope)
    .find((members) => members.has(name))
    ?.get(name);
}

export function memberNames(scope: Namespace): string[] {
  return membersOf(scope).flatMap((members) => [...members.keys()]);
}

/** The namespaces in which a name at this node is looked up, innermost first. */
export function scopesAt(program: Program, node: Node): Namespace[] {
  const scopes: Namespace[] = [];
  for (let scope = namespaceAround(program, node); scope; scope = scope.namespace)
    scopes.push(scope);
  const standard = scopes.at(-1)?.namespaces.get("TypeSpec");
  return standard ? [...scopes, standard] : scopes;
}

/** The name of what is, or was meant to be, a lexicon's main def. */
export function mainNameIn({ models, operations, unions, scalars }: Namespace): string | undefined {
  const all = [...operations.values(), ...models.values(), ...unions.values(), ...scalars.values()];
  const isPrimary = ({ kind, node }: Type): boolean =>
    kind === "Operation" ||
    (node?.kind === SyntaxKind.ModelStatement &&
      node.decorators.some(({ target }) =>
        /^(rec|permissionSet)$/.test(namesIn(target).join(".")),
      ));
  return (all.find(({ name }) => /^[Mm]ain$/.test(name ?? "")) ?? all.find(isPrimary))?.name;
}
