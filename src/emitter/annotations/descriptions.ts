import {
  getDocData,
  getReturnsDocData,
  type ModelProperty,
  type Namespace,
  type Operation,
} from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { getEnclosingNamespace, getScript } from "../../library/syntax.js";
import type { LoweringContext } from "../context.js";
import { parseDocComment, type DocComment, type DocCommentTag } from "./doc-comments.js";
import { isBuiltInDecorator, getSourceType, type Decorated } from "./ledger.js";

/** Tags that people write for readers of the source. Any other may be a mention of someone. */
const CONVENTIONAL_TAGS = new Set(
  `author default deprecated errors example experimental internal link note param prop remarks
   return returns see since template throws todo version`.split(/\s+/),
);

/** A model's comment is asked for by each of its fields. */
const commentCache = new WeakMap<LoweringContext, Map<Node, DocComment>>();

export function getDocComment(context: LoweringContext, node: Node | undefined): DocComment | undefined {
  if (!node?.docs?.length || context.isBuiltIn(node)) return undefined;
  const known = commentCache.get(context) ?? new Map<Node, DocComment>();
  const earlier = known.get(node);
  if (earlier) return earlier;
  const comment = readComments(context, node);
  commentCache.set(context, known.set(node, comment));
  return comment;
}

function readComments(context: LoweringContext, node: Node): DocComment {
  const source = getScript(node)?.file.text ?? "";
  const read = (node.docs ?? []).map((doc) => parseDocComment(doc, source));
  const tags = read.flatMap((comment) => comment.tags);
  for (const { name } of tags) {
    if (CONVENTIONAL_TAGS.has(name)) continue;
    context.report({ code: "no-effect", messageId: "docTag", format: { tag: name }, target: node });
  }
  const texts = read.map(({ text }) => text);
  return {
    text: texts
      .map((text) => text.trim())
      .filter(Boolean)
      .join("\n"),
    tags,
  };
}

/**
 * The text of `@doc` or of the doc comment. That of built-in types is for hover alone.
 * @param inherited What its type says, which a deprecation is added to and does not replace.
 */
export function getDescription(
  context: LoweringContext,
  type: Decorated,
  inherited?: string,
): string | undefined {
  return withDeprecation(context, type, getDeclaredDescription(context, type) ?? inherited);
}

/** Lexicon has no key for it, and SDKs look for the word in the description. */
export function withDeprecation(
  context: LoweringContext,
  { node }: Decorated,
  description: string | undefined,
): string | undefined {
  if (!node?.directives?.length && !node?.docs?.length) return description;
  const tagged = getDocComment(context, node)?.tags.find(({ name }) => name === "deprecated")?.text;
  const directive = node.directives?.find(({ target }) => target.sv === "deprecated");
  const [argument] = directive?.arguments ?? [];
  const isSaid = /(^|[.!]\s)\W*deprecated/im.test(description ?? "");
  const directed =
    argument?.kind === SyntaxKind.StringLiteral && !isSaid ? argument.value : undefined;
  if (context.isBuiltIn(node) || (tagged ?? directed) === undefined) return description;
  const reason = [...new Set([tagged, directed])].filter(Boolean).join(" ");
  return [reason ? `DEPRECATED: ${reason}` : "DEPRECATED", description].filter(Boolean).join("\n");
}

function getDeclaredDescription(context: LoweringContext, type: Decorated): string | undefined {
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

/** From `@param` on the operation, or `@prop` on the model. */
function getTagDescription(context: LoweringContext, property: ModelProperty): string | undefined {
  for (let each: ModelProperty | undefined = property; each; each = each.sourceProperty) {
    const model = each.model?.node;
    const isSignature = model?.parent?.kind === SyntaxKind.OperationSignatureDeclaration;
    const tags = getDocComment(context, isSignature ? model.parent?.parent : model)?.tags;
    const text = tags?.findLast(({ fieldName: subject }) => subject === property.name)?.text;
    if (text) return text;
  }
  return undefined;
}

/** From `@returnsDoc`, or `@returns` in the operation's comment. */
export function getReturnsDescription(context: LoweringContext, operation: Operation): string | undefined {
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
export function createNamespaceDescriber(context: LoweringContext): (namespace: Namespace) => string | undefined {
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

export function setDescription<T extends { description?: string }>(node: T, text: string | undefined): T {
  if (text !== undefined) node.description = text;
  return node;
}
