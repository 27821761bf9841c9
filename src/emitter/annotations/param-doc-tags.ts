import type { Model, ModelProperty, Operation } from "@typespec/compiler";
import type { Node } from "@typespec/compiler/ast";
import { getOwn } from "../../common/json.js";
import type { Field } from "../../lexicon/types.js";
import { getAllProperties } from "../declarations/classify-types.js";
import type { Context } from "../lowering-context.js";
import { findDecorator } from "./decorator-usage.js";
import { getDocComment, withDeprecation } from "./descriptions.js";

/** A field that `@param` or `@prop` can name. It has no `node` if it belongs to another def. */
export interface TaggedField {
  property: ModelProperty;
  node?: { description?: string };
}

/**
 * Describes fields with the `@param` and `@prop` tags that name them. A tag is closer to the use,
 * so it wins over the comment of a field that was spread in or inherited.
 */
export function applyParamTags(
  context: Context,
  holder: Model | Operation,
  findField: (name: string) => TaggedField | undefined,
): void {
  // An inherited tag may name a field that was since removed, so only the holder's own are reported.
  for (const each of collectSourceTypes(holder)) {
    for (const tag of getDocComment(context, each.node)?.tags ?? []) {
      if (tag.fieldName === undefined) continue;
      const [, member, rest] = /^\.(\w+)\s*(?:- )?([^]*)/.exec(tag.text) ?? [];
      const name = member ?? tag.fieldName;
      const text = rest ?? tag.text;
      const cause = applyTag(context, findField(name), text, each.node);
      if (!cause || each !== holder) continue;
      context.report({
        code: "no-effect",
        messageId: "subject",
        format: { tag: tag.name, name, cause },
        target: holder,
      });
    }
  }
}

function collectSourceTypes(
  holder: Model | Operation,
  found = new Set<Model | Operation>(),
): Set<Model | Operation> {
  const sources =
    holder.kind === "Model"
      ? [holder.baseModel, ...holder.sourceModels.map(({ model }) => model)]
      : [holder.sourceOperation];
  for (const source of sources) if (source && !found.has(source)) collectSourceTypes(source, found);
  return found.add(holder);
}

/** Returns the reason if the tag's text cannot be applied. */
function applyTag(
  context: Context,
  field: TaggedField | undefined,
  text: string,
  declaration: Node | undefined,
): string | undefined {
  if (!field) return "there is no such field. Fix the name";
  const { property, node } = field;
  if (!node) return "that field belongs to a def. Describe it there";
  const isWrittenHere = isInside(property.node, declaration);
  const ownText =
    isWrittenHere &&
    (findDecorator(property, "doc") ?? getDocComment(context, property.node)?.text);
  if (ownText)
    return node.description === text
      ? undefined
      : "the field has a description of its own. Keep one";
  if (text) node.description = withDeprecation(context, property, text);
  return undefined;
}

function isInside(node: Node | undefined, ancestor: Node | undefined): boolean {
  return node !== undefined && (node === ancestor || isInside(node.parent, ancestor));
}

/** Finds a model's fields by name, with their schemas if the model was inlined. */
export function createFieldFinder(
  model: Model,
  properties: Record<string, Field> | undefined,
): (name: string) => TaggedField | undefined {
  return (name) => {
    const property = getAllProperties(model).find((each) => each.name === name);
    return property && { property, node: properties && (getOwn(properties, name) ?? {}) };
  };
}
