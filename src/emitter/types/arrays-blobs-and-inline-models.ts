import type { DiagnosticTarget, Entity, Model, Type } from "@typespec/compiler";
import { SyntaxKind } from "@typespec/compiler/ast";
import type { ArraySchema, BlobSchema, Field } from "../../lexicon/types.js";
import { isNode } from "../../library/ast-helpers.js";
import { applyAnnotations } from "../annotations/apply-annotations.js";
import { toNumber } from "../annotations/decorator-usage.js";
import { checkSafeInteger } from "../annotations/limit-decorators.js";
import {
  findBlobBase,
  getAllProperties,
  getInheritanceChain,
  getItemType,
} from "../declarations/classify-types.js";
import type { Context, UseSite } from "../lowering-context.js";
import { lowerType } from "./lower-type.js";
import { lowerObject } from "./objects.js";

/** Lowers a model to an object, an array or a blob. */
export function lowerModel(context: Context, model: Model, site: UseSite): Field | undefined {
  context.decorators.take(model, "inline");
  const blob = findBlobBase(context, model);
  const items = getItemType(model);
  if (!blob && !items) {
    const object = lowerObject(context, model, site.target);
    if (object) applyAnnotations(context, object, model);
    return object;
  }

  const schema = blob
    ? lowerBlob(context, blob, site.target)
    : lowerArray(context, model, items as Type, site);
  if (!schema) return undefined;
  reportIgnoredFields(context, model, blob ? "A blob" : "An array");
  for (const each of getInheritanceChain(model)) {
    if (!context.isBuiltIn(each.node)) applyAnnotations(context, schema, each);
  }
  return schema;
}

/** Warns if a model that does not become an object has fields. */
export function reportIgnoredFields(context: Context, model: Model, what: string): void {
  const [first] = getAllProperties(model);
  if (!first && (!model.indexer || getItemType(model))) return;
  const target = first ?? model;
  context.report({ code: "no-effect", messageId: "fields", format: { what }, target });
}

function lowerArray(
  context: Context,
  model: Model,
  element: Type,
  site: UseSite,
): ArraySchema | undefined {
  const declared = model.node?.kind === SyntaxKind.ModelStatement ? model.node.is : undefined;
  const source = declared ?? site.target;
  const isBracketed = isNode(source) && source.kind === SyntaxKind.ArrayExpression;
  const target = isBracketed ? source.elementType : source;
  const items = lowerType(context, element, { target, isParameter: site.isParameter });
  return items && { type: "array", items };
}

function lowerBlob(context: Context, blob: Model, target: DiagnosticTarget): BlobSchema {
  const schema: BlobSchema = { type: "blob" };
  const [accept, size] = blob.templateMapper?.args ?? [];
  if (accept?.entityKind === "Value" && accept.valueKind === "ArrayValue" && accept.values.length) {
    schema.accept = accept.values.map((each) =>
      each.valueKind === "StringValue" ? each.value : "",
    );
  }
  const maxSize = getNumericArgument(size) ?? 0;
  if (maxSize !== 0 && checkSafeInteger(context, maxSize, target)) schema.maxSize = maxSize;
  return schema;
}

function getNumericArgument(argument: Entity | undefined): number | undefined {
  // A literal argument stays undecided between type and value until something needs one.
  if (argument?.entityKind === "Indeterminate") return getNumericArgument(argument.type);
  if (argument?.entityKind === "Type" && argument.kind === "Number") {
    return toNumber(argument.numericValue);
  }
  const isNumber = argument?.entityKind === "Value" && argument.valueKind === "NumericValue";
  return isNumber ? toNumber(argument.value) : undefined;
}
