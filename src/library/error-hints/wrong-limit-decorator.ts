import type { Program, Type } from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { getOwn } from "../../common/json.js";
import { findAncestor } from "../ast-helpers.js";
import { getNameSegments } from "../namespace-lookup.js";
import { renameIdentifier } from "../quick-fixes.js";
import type { Hint } from "./hint.js";
import { HOW_TO_LIMIT_A_BLOB, LIMIT_DECORATORS } from "./name-suggestions.js";

/** Explains a limit on the wrong kind of type, such as `@maxLength` on an array. */
export function getWrongLimitHint(program: Program, node: Node): Hint | undefined {
  const decorator =
    node.kind === SyntaxKind.DecoratorExpression
      ? node
      : findAncestor(node, SyntaxKind.DecoratorExpression);
  const actualName = decorator && getNameSegments(decorator.target).at(-1);
  const bound = /^(min|max)[A-Z]/.exec(actualName ?? "")?.[1];
  if (!decorator?.parent || !bound) return undefined;

  const kind = getLimitKind(program.checker.getTypeForNode(decorator.parent));
  if (kind === "a blob") return { text: HOW_TO_LIMIT_A_BLOB };
  const name = kind && LIMIT_DECORATORS[kind].replace("max", bound);
  if (!name || name === actualName) return undefined;
  const itemsAdvice = kind === "an array" ? " To limit each item, declare a scalar for them." : "";
  return {
    text: `For ${kind}, write @${name}.${itemsAdvice}`,
    fix: renameIdentifier(decorator.target, name),
  };
}

function getLimitKind(
  type: Type | undefined,
): keyof typeof LIMIT_DECORATORS | "a blob" | undefined {
  if (type?.kind === "ModelProperty") return getLimitKind(type.type);
  if (type?.kind === "Union") {
    return [...type.variants.values()]
      .map((variant) => variant.type)
      .filter(({ kind }) => kind !== "Union")
      .map(getLimitKind)
      .find(Boolean);
  }
  if (type?.kind === "Model") {
    if (type.indexer?.key.name === "integer") return "an array";
    return type.name === "Blob" ? "a blob" : undefined;
  }
  if (type?.kind !== "Scalar") return undefined;
  if (type.baseScalar) return getLimitKind(type.baseScalar);
  return getOwn({ string: "a string", bytes: "bytes", numeric: "an integer" } as const, type.name);
}
