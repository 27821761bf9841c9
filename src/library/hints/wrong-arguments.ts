import { getSourceLocation } from "@typespec/compiler";
import { SyntaxKind, type DecoratorExpressionNode, type Node } from "@typespec/compiler/ast";
import { replaceRange } from "../quick-fixes.js";
import { ancestorOf, textOf } from "../syntax.js";
import type { Hint } from "./hint.js";
import { namesIn } from "./scopes.js";

/** For arguments that the compiler refuses in its own terms, such as `valueof`. It spells out the right call. */
export function hintForWrongArguments(node: Node): Hint | undefined {
  const decorator =
    node.kind === SyntaxKind.DecoratorExpression
      ? node
      : ancestorOf(node, SyntaxKind.DecoratorExpression);
  if (!decorator) return undefined;
  const name = namesIn(decorator.target).join(".");
  const [reason, args] = correctionOf(name, decorator) ?? [];
  const call = `@${name}(${args})`;
  if (!reason || call === textOf(decorator)) return undefined;
  return {
    text: `${reason} Write: ${call}`,
    fix: replaceRange(getSourceLocation(decorator), call),
  };
}

function correctionOf(
  name: string,
  { arguments: args }: DecoratorExpressionNode,
): [reason: string, args: string] | undefined {
  const [first = "", second] = args.map(textOf);
  if (name === "repo" || name === "rpc") {
    const isOptions = (text: string): boolean => /^#?\{/.test(text);
    const texts = args.map(textOf);
    const lexicons = texts
      .filter((text) => !isOptions(text))
      .map((text) => text.replace(/^#?\[(.*)\]$/s, "$1"));
    if (lexicons.length === 0) return undefined;
    const options = texts
      .filter(isOptions)
      .map((text) => text.replace(/#?([{[])/g, "#$1").replace(/(\baction:\s*)("\w+")/, "$1#[$2]"));
    return [
      "The lexicons go in one list, and any options after it.",
      [`[${lexicons.join(", ")}]`, ...options].join(", "),
    ];
  }
  if (second !== undefined) return undefined;
  if (name === "rec")
    return [
      "It takes the type of key, in quotes.",
      `"${/^(nsid|any)$/.test(first) ? first : /^self$/.test(first) ? "literal:self" : "tid"}"`,
    ];
  const number = /^(min|max)[A-Z]/.test(name) && /^"(-?\d+)"$/.exec(first)?.[1];
  return number ? ["A limit is a number.", number] : undefined;
}
