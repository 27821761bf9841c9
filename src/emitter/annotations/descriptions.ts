import {
  getDocData,
  getReturnsDocData,
  type ModelProperty,
  type Namespace,
  type Operation,
} from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { getEnclosingNamespace, getScript } from "../../library/ast-helpers.js";
import type { Context } from "../lowering-context.js";
import { getSourceType, isBuiltInDecorator, type Decorated } from "./decorator-usage.js";
import { parseDocComment, type DocComment, type DocCommentTag } from "./parse-doc-comment.js";

/** Common doc tags, which are dropped without a warning. Any other `@word` may be a mention. */
const CONVENTIONAL_TAGS = new Set(
  `author default deprecated errors example experimental internal link note param prop remarks
   return returns see since template throws todo version`.split(/\s+/),
);

/** Comments are cached, since each field of a model reads the model's comment. */
const commentCache = new WeakMap<Context, Map<Node, DocComment>>();

export function getDocComment(context: Context, node: Node | undefined): DocComment | undefined {
  if (!node?.docs?.length || context.isBuiltIn(node)) return undefined;
  const cache = commentCache.get(context) ?? new Map<Node, DocComment>();
  const cached = cache.get(node);
  if (cached) return cached;
  const comment = readComments(context, node);
  commentCache.set(context, cache.set(node, comment));
  return comment;
}

function readComments(context: Context, node: Node): DocComment {
  const source = getScript(node)?.file.text ?? "";
  const comments = (node.docs ?? []).map((doc) => parseDocComment(doc, source));
  const tags = comments.flatMap((comment) => comment.tags);
  for (const { name } of tags) {
    if (CONVENTIONAL_TAGS.has(name)) continue;
    context.report({ code: "no-effect", messageId: "docTag", format: { tag: name }, target: node });
  }
  const texts = comments.map(({ text }) => text);
  return {
    text: texts
      .map((text) => text.trim())
      .filter(Boolean)
      .join("\n"),
    tags,
  };
}

/**
 * Returns the text of `@doc` or of the doc comment. Built-in types' docs are only for hover.
 * @param inherited The description of its type. A deprecation is added to it, rather than replacing it.
 */
export function getDescription(
  context: Context,
  type: Decorated,
  inherited?: string,
): string | undefined {
  return withDeprecation(context, type, getDeclaredDescription(context, type) ?? inherited);
}

/** Lexicon has no key for deprecation, so SDKs look for the word in the description. */
export function withDeprecation(
  context: Context,
  { node }: Decorated,
  description: string | undefined,
): string | undefined {
  if (!node?.directives?.length && !node?.docs?.length) return description;
  const tagReason = getDocComment(context, node)?.tags.find(
    ({ name }) => name === "deprecated",
  )?.text;
  const directive = node.directives?.find(({ target }) => target.sv === "deprecated");
  const [argument] = directive?.arguments ?? [];
  const isAlreadyMentioned = /(^|[.!]\s)\W*deprecated/im.test(description ?? "");
  const directiveReason =
    argument?.kind === SyntaxKind.StringLiteral && !isAlreadyMentioned ? argument.value : undefined;
  if (context.isBuiltIn(node) || (tagReason ?? directiveReason) === undefined) return description;
  const reason = [...new Set([tagReason, directiveReason])].filter(Boolean).join(" ");
  return [reason ? `DEPRECATED: ${reason}` : "DEPRECATED", description].filter(Boolean).join("\n");
}

function getDeclaredDescription(context: Context, type: Decorated): string | undefined {
  const application = context.decorators.take(type, "doc");
  // Another library's decorator may call @doc.
  const mayHaveDoc = application !== undefined || !type.decorators.every(isBuiltInDecorator);
  const data = mayHaveDoc ? getDocData(context.program, type) : undefined;
  if (data?.source === "decorator" && !context.isBuiltIn(application?.node)) return data.value;

  for (let each: Decorated | undefined = type; each; each = getSourceType(each)) {
    const text = getDocComment(context, each.node)?.text;
    if (text) return text;
  }
  return type.kind === "ModelProperty" ? getTagDescription(context, type) : undefined;
}

/** Reads `@param` on the operation, or `@prop` on the model. */
function getTagDescription(context: Context, property: ModelProperty): string | undefined {
  for (let each: ModelProperty | undefined = property; each; each = each.sourceProperty) {
    const model = each.model?.node;
    const isSignature = model?.parent?.kind === SyntaxKind.OperationSignatureDeclaration;
    const tags = getDocComment(context, isSignature ? model.parent?.parent : model)?.tags;
    const text = tags?.findLast(({ fieldName }) => fieldName === property.name)?.text;
    if (text) return text;
  }
  return undefined;
}

/** Reads `@returnsDoc`, or `@returns` in the operation's comment. */
export function getReturnsDescription(context: Context, operation: Operation): string | undefined {
  context.decorators.take(operation, "returnsDoc");
  const data = getReturnsDocData(context.program, operation);
  if (data?.source === "decorator") return data.value;
  const isReturns = ({ name }: DocCommentTag): boolean => name === "returns" || name === "return";
  for (let each: Decorated | undefined = operation; each; each = getSourceType(each)) {
    const text = getDocComment(context, each.node)?.tags.findLast(isReturns)?.text;
    if (text) return text;
  }
  return undefined;
}

/** Finds the description of any namespace. The compiler reads only its first block's comment. */
export function createNamespaceDescriber(
  context: Context,
): (namespace: Namespace) => string | undefined {
  const blocks = new Map<Namespace | undefined, Node[]>();
  for (const script of context.program.sourceFiles.values()) {
    for (const block of script.namespaces.filter(({ docs }) => docs?.length)) {
      const namespace = getEnclosingNamespace(context.program, block.id);
      blocks.set(namespace, [...(blocks.get(namespace) ?? []), block]);
    }
  }
  return (namespace) => {
    let description = getDescription(context, namespace);
    for (const block of blocks.get(namespace) ?? []) {
      const text = block === namespace.node ? undefined : getDocComment(context, block)?.text;
      if (text) description ??= text;
      if (text && text !== description) {
        context.report({ code: "no-effect", messageId: "secondDoc", target: block });
      }
    }
    return description;
  };
}

export function setDescription<T extends { description?: string }>(
  node: T,
  text: string | undefined,
): T {
  if (text !== undefined) node.description = text;
  return node;
}
