import {
  getDocData,
  getReturnsDocData,
  type ModelProperty,
  type Namespace,
  type Operation,
} from "@typespec/compiler";
import { SyntaxKind, type Node } from "@typespec/compiler/ast";
import { namespaceAround, scriptOf } from "../../library/syntax.js";
import type { Context } from "../context.js";
import { readDocComment, type DocComment, type Tag } from "./doc-comments.js";
import { isKnown, sourceOf, type Decorated } from "./ledger.js";

/** Tags that people write for readers of the source. Any other may be a mention of someone. */
const CONVENTIONAL_TAGS = new Set(
  `author default deprecated errors example experimental internal link note param prop remarks
   return returns see since template throws todo version`.split(/\s+/),
);

/** A model's comment is asked for by each of its fields. */
const comments = new WeakMap<Context, Map<Node, DocComment>>();

export function commentOn(context: Context, node: Node | undefined): DocComment | undefined {
  if (!node?.docs?.length || context.isBuiltIn(node)) return undefined;
  const known = comments.get(context) ?? new Map<Node, DocComment>();
  const earlier = known.get(node);
  if (earlier) return earlier;
  const comment = readComments(context, node);
  comments.set(context, known.set(node, comment));
  return comment;
}

function readComments(context: Context, node: Node): DocComment {
  const source = scriptOf(node)?.file.text ?? "";
  const read = (node.docs ?? []).map((doc) => readDocComment(doc, source));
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
export function descriptionOf(
  context: Context,
  type: Decorated,
  inherited?: string,
): string | undefined {
  return withDeprecation(context, type, writtenDescription(context, type) ?? inherited);
}

/** Lexicon has no key for it, and SDKs look for the word in the description. */
export function withDeprecation(
  context: Context,
  { node }: Decorated,
  description: string | undefined,
): string | undefined {
  if (!node?.directives?.length && !node?.docs?.length) return description;
  const tagged = commentOn(context, node)?.tags.find(({ name }) => name === "deprecated")?.text;
  const directive = node.directives?.find(({ target }) => target.sv === "deprecated");
  const [argument] = directive?.arguments ?? [];
  const isSaid = /(^|[.!]\s)\W*deprecated/im.test(description ?? "");
  const directed =
    argument?.kind === SyntaxKind.StringLiteral && !isSaid ? argument.value : undefined;
  if (context.isBuiltIn(node) || (tagged ?? directed) === undefined) return description;
  const reason = [...new Set([tagged, directed])].filter(Boolean).join(" ");
  return [reason ? `DEPRECATED: ${reason}` : "DEPRECATED", description].filter(Boolean).join("\n");
}

function writtenDescription(context: Context, type: Decorated): string | undefined {
  const application = context.decorators.take(type, "doc");
  // Another library's decorator may call @doc.
  const mayHaveDoc = application !== undefined || !type.decorators.every(isKnown);
  const data = mayHaveDoc ? getDocData(context.program, type) : undefined;
  if (data?.source === "decorator" && !context.isBuiltIn(application?.node)) return data.value;

  for (let each: Decorated | undefined = type; each; each = sourceOf(each)) {
    const text = commentOn(context, each.node)?.text;
    if (text) return text;
  }
  return type.kind === "ModelProperty" ? taggedDescription(context, type) : undefined;
}

/** From `@param` on the operation, or `@prop` on the model. */
function taggedDescription(context: Context, property: ModelProperty): string | undefined {
  for (let each: ModelProperty | undefined = property; each; each = each.sourceProperty) {
    const model = each.model?.node;
    const isSignature = model?.parent?.kind === SyntaxKind.OperationSignatureDeclaration;
    const tags = commentOn(context, isSignature ? model.parent?.parent : model)?.tags;
    const text = tags?.findLast(({ subject }) => subject === property.name)?.text;
    if (text) return text;
  }
  return undefined;
}

/** From `@returnsDoc`, or `@returns` in the operation's comment. */
export function returnsDescriptionOf(context: Context, operation: Operation): string | undefined {
  context.decorators.take(operation, "returnsDoc");
  const data = getReturnsDocData(context.program, operation);
  if (data?.source === "decorator") return data.value;
  const isReturns = ({ name }: Tag): boolean => name === "returns" || name === "return";
  for (let each: Decorated | undefined = operation; each; each = sourceOf(each)) {
    const text = commentOn(context, each.node)?.tags.findLast(isReturns)?.text;
    if (text) return text;
  }
  return undefined;
}

/** Finds the description of any namespace. The compiler reads only its first block's comment. */
export function namespaceDescriber(context: Context): (namespace: Namespace) => string | undefined {
  const blocks = new Map<Namespace | undefined, Node[]>();
  for (const script of context.program.sourceFiles.values()) {
    for (const block of script.namespaces.filter(({ docs }) => docs?.length)) {
      const namespace = namespaceAround(context.program, block.id);
      blocks.set(namespace, [...(blocks.get(namespace) ?? []), block]);
    }
  }
  return (namespace) => {
    let description = descriptionOf(context, namespace);
    for (const block of blocks.get(namespace) ?? []) {
      const text = block === namespace.node ? undefined : commentOn(context, block)?.text;
      if (text) description ??= text;
      if (text && text !== description) {
        context.report({ code: "no-effect", messageId: "secondDoc", target: block });
      }
    }
    return description;
  };
}

export function describe<T extends { description?: string }>(node: T, text: string | undefined): T {
  if (text !== undefined) node.description = text;
  return node;
}
