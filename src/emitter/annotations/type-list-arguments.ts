import type { DecoratorApplication, Type } from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { findDecorator } from "./decorator-usage.js";

export interface TypeListItem {
  type: Type;
  node: Node | undefined;
}

/** Lists may nest, so that an alias or an inline union can name a group that several share. */
export function flattenTypeList(
  type: Type,
  node: Node | undefined,
  ancestors: Type[] = [],
): TypeListItem[] {
  if (ancestors.includes(type)) return [];
  if (type.kind === "Union" && (type.expression || findDecorator(type, "inline"))) {
    return [...type.variants.values()].flatMap((variant) =>
      flattenTypeList(variant.type, node, [...ancestors, type]),
    );
  }
  if (type.kind !== "Tuple") return [{ type, node }];
  const nodes = node?.kind === SyntaxKind.TupleExpression ? node.values : [];
  return type.values.flatMap((value, index) =>
    flattenTypeList(value, nodes[index] ?? node, ancestors),
  );
}

/** The types that the applications list as arguments, with nested lists flattened. */
export function getTypeArguments(applications: DecoratorApplication[]): TypeListItem[] {
  return applications
    .flatMap(({ args }) => args)
    .flatMap(({ value, node }) =>
      value.entityKind === "Type" ? flattenTypeList(value, node) : [],
    );
}
