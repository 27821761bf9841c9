import type { DecoratorApplication, Type } from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { peek } from "./ledger.js";

export interface Listed {
  type: Type;
  node: Node | undefined;
}

/** Lists may nest, so that an alias or an inline union can name a group that several share. */
export function listed(type: Type, node: Node | undefined, within: Type[] = []): Listed[] {
  if (within.includes(type)) return [];
  if (type.kind === "Union" && (type.expression || peek(type, "inline"))) {
    return [...type.variants.values()].flatMap((variant) =>
      listed(variant.type, node, [...within, type]),
    );
  }
  if (type.kind !== "Tuple") return [{ type, node }];
  const nodes = node?.kind === SyntaxKind.TupleExpression ? node.values : [];
  return type.values.flatMap((value, index) => listed(value, nodes[index] ?? node, within));
}

export function errorsListedBy(applications: DecoratorApplication[]): Listed[] {
  return applications
    .flatMap(({ args }) => args)
    .flatMap(({ value, node }) => (value.entityKind === "Type" ? listed(value, node) : []));
}
