import { getSourceLocation, type Program } from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { findAncestor, getNodeText } from "../ast-helpers.js";
import { findMainName, findMember, getLookupScopes, getNameSegments } from "../namespace-lookup.js";
import { replaceRange } from "../quick-fixes.js";
import type { Hint } from "./hint.js";
import { HOW_TO_LIMIT_A_BLOB } from "./name-suggestions.js";

interface Correction {
  reason: string;
  /** The corrected argument list, as source text. */
  args: string;
}

/** Shows the correct call where the compiler rejects arguments in its own terms, such as `valueof`. */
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
  const correction =
    name === "repo" || name === "rpc"
      ? correctPermissionArguments(program, name, decorator.arguments)
      : correctSingleArgument(name, decorator.arguments);
  if (!correction) return undefined;
  const call = `@${name}(${correction.args})`;
  if (call === getNodeText(decorator)) return undefined;
  return {
    text: `${correction.reason} Write: ${call}`,
    fix: replaceRange(getSourceLocation(decorator), call),
  };
}

function correctPermissionArguments(
  program: Program,
  name: "repo" | "rpc",
  args: readonly Node[],
): Correction | undefined {
  const isOptions = (arg: Node): boolean => /^#?\{/.test(getNodeText(arg));
  const lexicons = args
    .filter((arg) => !isOptions(arg))
    .flatMap((arg): readonly Node[] => ("values" in arg ? arg.values : [arg]))
    .map((arg) => printMainReference(program, arg));
  if (lexicons.length === 0) return undefined;
  const options = args
    .filter(isOptions)
    .map(getNodeText)
    .map((text) => text.replace(/#?([{[])/g, "#$1").replace(/(\baction:\s*)("\w+")/, "$1#[$2]"));
  if (name === "rpc" && options.length === 0) options.push("#{ inheritAud: true }");
  return {
    reason: "The lexicons go in one list, and any options after it.",
    args: [`[${lexicons.join(", ")}]`, ...options].join(", "),
  };
}

function correctSingleArgument(name: string, args: readonly Node[]): Correction | undefined {
  if (args.length > 1) return undefined;
  const [text = ""] = args.map(getNodeText);
  if (name === "rec") {
    return { reason: "It takes the type of key, in quotes.", args: `"${guessKeyType(text)}"` };
  }
  const number = /^(min|max)[A-Z]/.test(name) && /^"(-?\d+)"$/.exec(text)?.[1];
  return number ? { reason: "A limit is a number.", args: number } : undefined;
}

function guessKeyType(text: string): string {
  if (text === "nsid" || text === "any") return text;
  return text === "self" ? "literal:self" : "tid";
}

/** Prints a reference unchanged, unless it names a namespace: then its main def is appended. */
function printMainReference(program: Program, node: Node): string {
  const path = node.kind === SyntaxKind.TypeReference ? getNameSegments(node.target) : [];
  const scope = getLookupScopes(program, node).find((each) => findMember(each, path[0] ?? ""));
  const namespace = path.reduce((each, name) => each?.namespaces.get(name), scope);
  const main = namespace && findMainName(namespace);
  return main ? `${getNodeText(node)}.${main}` : getNodeText(node);
}
