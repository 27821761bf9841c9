import { getSourceLocation, type Program } from "@typespec/compiler";
import { SyntaxKind, type DecoratorExpressionNode, type Node } from "@typespec/compiler/ast";
import { replaceRange } from "../quick-fixes.js";
import { findAncestor, getNodeText } from "../syntax.js";
import type { Hint } from "./hint.js";
import { findMainName, findMember, getNameSegments, getLookupScopes } from "./scopes.js";
import { HOW_TO_LIMIT_A_BLOB } from "./vocabulary.js";

/** For arguments that the compiler refuses in its own terms, such as `valueof`. It spells out the right call. */
export function getWrongArgumentsHint(program: Program, node: Node): Hint | undefined {
  const decorator =
    node.kind === SyntaxKind.DecoratorExpression
      ? node
      : findAncestor(node, SyntaxKind.DecoratorExpression);
  if (!decorator) {
    const reference = findAncestor(node, SyntaxKind.TypeReference);
    const isBlob =
      reference?.kind === SyntaxKind.TypeReference && getNodeText(reference.target) === "Blob";
    return isBlob ? { text: HOW_TO_LIMIT_A_BLOB } : undefined;
  }
  const name = getNameSegments(decorator.target).join(".");
  const [reason, args] = correctionOf(program, name, decorator) ?? [];
  const call = `@${name}(${args})`;
  if (!reason || call === getNodeText(decorator)) return undefined;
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
  const [first = "", second] = args.map(getNodeText);
  if (name === "repo" || name === "rpc") {
    const isOptions = (text: string): boolean => /^#?\{/.test(text);
    const texts = args.map(getNodeText);
    const lexicons = args
      .filter((each) => !isOptions(getNodeText(each)))
      .flatMap((each) => ("values" in each ? each.values : each))
      .map((each) => printMainReference(program, each));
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
function printMainReference(program: Program, node: Node): string {
  const path = node.kind === SyntaxKind.TypeReference ? getNameSegments(node.target) : [];
  const scope = getLookupScopes(program, node).find((each) => findMember(each, path[0] ?? ""));
  const namespace = path.reduce((each, name) => each?.namespaces.get(name), scope);
  const main = namespace && findMainName(namespace);
  return main ? `${getNodeText(node)}.${main}` : getNodeText(node);
}
