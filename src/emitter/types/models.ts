import type { DiagnosticTarget, Entity, Model, Type } from "@typespec/compiler";
import { SyntaxKind } from "@typespec/compiler/ast";
import type { ArraySchema, BlobSchema, Field } from "../../lexicon/types.js";
import { isNode } from "../../library/syntax.js";
import { annotate } from "../annotations/annotate.js";
import { toNumber } from "../annotations/ledger.js";
import { isWritable } from "../annotations/limits.js";
import type { Context, Site } from "../context.js";
import { blobOf, itemsOf, lineageOf, propertiesOf } from "../declarations/kinds.js";
import { lowerType } from "./fields.js";
import { lowerObject } from "./objects.js";

/** A model as an object, an array or a blob. */
export function lowerModel(context: Context, model: Model, site: Site): Field | undefined {
  context.decorators.take(model, "inline");
  const [blob, items] = [blobOf(context, model), itemsOf(model)];
  if (!blob && !items) {
    const object = lowerObject(context, model, site.target);
    if (object) annotate(context, object, model);
    return object;
  }

  const schema = blob
    ? lowerBlob(context, blob, site.target)
    : lowerArray(context, model, items as Type, site);
  if (!schema) return undefined;
  warnOfFields(context, model, blob ? "A blob" : "An array");
  for (const each of lineageOf(model)) {
    if (!context.isBuiltIn(each.node)) annotate(context, schema, each);
  }
  return schema;
}

/** For models that become something other than an object. */
export function warnOfFields(context: Context, model: Model, what: string): void {
  const [first] = propertiesOf(model);
  if (!first && (!model.indexer || itemsOf(model))) return;
  const target = first ?? model;
  context.report({ code: "no-effect", messageId: "fields", format: { what }, target });
}

function lowerArray(
  context: Context,
  model: Model,
  element: Type,
  site: Site,
): ArraySchema | undefined {
  const declared = model.node?.kind === SyntaxKind.ModelStatement ? model.node.is : undefined;
  const written = declared ?? site.target;
  const isBracketed = isNode(written) && written.kind === SyntaxKind.ArrayExpression;
  const target = isBracketed ? written.elementType : written;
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
  const maxSize = numberIn(size) ?? 0;
  if (maxSize !== 0 && isWritable(context, maxSize, target)) schema.maxSize = maxSize;
  return schema;
}

function numberIn(argument: Entity | undefined): number | undefined {
  // A literal argument stays undecided between type and value until something needs one.
  if (argument?.entityKind === "Indeterminate") return numberIn(argument.type);
  if (argument?.entityKind === "Type" && argument.kind === "Number") {
    return toNumber(argument.numericValue);
  }
  const isNumber = argument?.entityKind === "Value" && argument.valueKind === "NumericValue";
  return isNumber ? toNumber(argument.value) : undefined;
}
