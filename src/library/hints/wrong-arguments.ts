import { getSourceLocation, type Program } from "@typespec/compiler";
import { SyntaxKind, type DecoratorExpressionNode, type Node } from "@typespec/compiler/ast";
import { replaceRange } from "../quick-fixes.js";
import { ancestorOf, textOf } from "../syntax.js";
import type { Hint } from "./hint.js";
import { mainNameIn, memberOf, namesIn, scopesAt } from "./scopes.js";
import { HOW_TO_LIMIT_A_BLOB } from "./vocabulary.js";

/** For arguments that the compiler refuses in its own terms, such as `valueof`. It spells out the right call. */
export function hintForWrongArguments(program: Program, node: Node): Hint | undefined {
  const decorator =
    node.kind === SyntaxKind.DecoratorExpression
      ? node
      : ancestorOf(node, SyntaxKind.DecoratorExpression);
  if (!decorator) {
    const reference = ancestorOf(node, SyntaxKind.TypeReference);
    const isBlob =
      reference?.kind === SyntaxKind.TypeReference && textOf(reference.target) === "Blob";
    return isBlob ? { text: HOW_TO_LIMIT_A_BLOB } : undefined;
  }
  const name = namesIn(decorator.target).join(".");
  const [reason, args] = correctionOf(program, name, decorator) ?? [];
  const call = `@${name}(${args})`;
  if (!reason || call === textOf(decorator)) return undefined;
  return {
    text: `${reason} Write: ${call}`,
    fix: replaceRange(getSourceLocation(decorator), call),
  };
}

function correctionOf(
  program: Program,
  name: string,
  { arguments: args }: DecoratorExpressionNode,
): [reason: string, args: string] | undefined {
  const [first = "", second] = args.map(textOf);
  if (name === "repo" || name === "rpc") {
    const isOptions = (text: string): boolean => /^#?\{/.test(text);
    const texts = args.map(textOf);
    const lexicons = args
      .filter((each) => !isOptions(textOf(each)))
      .flatMap((each) => ("values" in each ? each.values : each))
      .map((each) => withMain(program, each));
    if (lexicons.length === 0) return undefined;
    const options = texts
      .filter(isOptions)
      .map((text) => text.replace(/#?([{[])/g, "#$1").replace(/(\baction:\s*)("\w+")/, "$1#[$2]"));
    return [
      "The lexicons go in one list, and any options after it.",
      [
        `[${lexicons.join(", ")}]`,
        ...(options.length || name === "repo" ? options : ["#{ inheritAud: true }"]),
      ].join(", "),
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

/** A reference as it is written, or for a namespace, its main def. */
function withMain(program: Program, node: Node): string {
  const path = node.kind === SyntaxKind.TypeReference ? namesIn(node.target) : [];
  const scope = scopesAt(program, node).find((each) => memberOf(each, path[0] ?? ""));
  const namespace = path.reduce((each, name) => each?.namespaces.get(name), scope);
  const main = namespace && mainNameIn(namespace);
  return main ? `${textOf(node)}.${main}` : textOf(node);
}
