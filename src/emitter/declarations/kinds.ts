import {
  getTypeName,
  type Model,
  type ModelProperty,
  type Type,
  type Union,
} from "@typespec/compiler";
import { METHOD_KINDS, type DefKind } from "../../lexicon/types.js";
import { isInherited, peek, peekAll, stringArgument } from "../annotations/ledger.js";
import type { Context, Declared } from "../context.js";
import { builtInBase, primitiveFor } from "./primitives.js";

/** A model and those it extends, bases first. */
export function lineageOf(model: Model): Model[] {
  const lineage: Model[] = [];
  for (let each: Model | undefined = model; each; each = each.baseModel) lineage.unshift(each);
  return lineage;
}

/** Inherited properties first. One that is declared again keeps its place. */
export function propertiesOf(model: Model): ModelProperty[] {
  if (!model.baseModel) return [...model.properties.values()];
  return [...new Map(lineageOf(model).flatMap(({ properties }) => [...properties])).values()];
}

/** The instance of `Blob` that a model is, or is derived from. */
export function blobOf(context: Context, model: Model | undefined): Model | undefined {
  if (!model) return undefined;
  if (model.name === "Blob" && context.isBuiltIn(model.node)) return model;
  return blobOf(context, model.sourceModel ?? model.baseModel);
}

export function itemsOf({ indexer, baseModel }: Model): Type | undefined {
  if (!indexer) return baseModel && itemsOf(baseModel);
  return indexer.key.name === "integer" ? indexer.value : undefined;
}

export function isToken(type: Type): boolean {
  return type.kind === "Model" && peek(type, "token") !== undefined;
}

/** The name in `@extension("type", "…")`, which makes a model a def of a new type. */
export function typeExtensionOn(model: Model): string | undefined {
  const application = peekAll(model, "extension").find(
    (each) => stringArgument(each) === "type" && !stringArgument(each, 2),
  );
  return stringArgument(application, 1);
}

/** `model View is Main` copies a record's fields, and is no second record. */
function isPrimary(context: Context, model: Model, decorator: "rec" | "permissionSet"): boolean {
  const application = peek(model, decorator);
  if (!application) return false;
  return context.declarations.get(model)?.name === "main" || !isInherited(model, application);
}

/** The kind of def that a declaration is. Undefined for an empty stub, which could be any. */
export function kindOf(context: Context, type: Declared): DefKind | undefined {
  switch (type.kind) {
    case "Operation":
      return METHOD_KINDS.find((kind) => peek(type, kind));
    case "Scalar":
      return primitiveFor(builtInBase(context, type))?.type;
    case "Union":
      return kindOfUnion(context, type);
    case "Model":
      if (typeExtensionOn(type) !== undefined) return undefined;
      if (isPrimary(context, type, "rec")) return "record";
      if (isPrimary(context, type, "permissionSet")) return "permission-set";
      if (isToken(type)) return "token";
      if (blobOf(context, type)) return "blob";
      if (itemsOf(type)) return "array";
      return isStub(context, type) && !type.indexer ? undefined : "object";
  }
}

function kindOfUnion(context: Context, union: Union): DefKind | undefined {
  for (const { type } of union.variants.values()) {
    if (type.kind === "String" || isToken(type)) return "string";
    if (type.kind === "Number") return "integer";
    if (type.kind === "Scalar") return kindOf(context, type);
  }
  return undefined;
}

/** An external model that does not say what it holds. */
export function isStub(context: Context, model: Model): boolean {
  if (!context.declarations.get(model)?.isExternal || blobOf(context, model)) return false;
  const items = itemsOf(model);
  if (items) return items.kind === "Intrinsic";
  return lineageOf(model).every(({ properties }) => properties.size === 0);
}

/** A type as messages name it. */
export function nameOfType(context: Context, type: Type): string {
  if (type.kind === "Model" && type.name === "") return "an anonymous model";
  const namespaceFilter = (): boolean => false;
  const declaration = context.declarations.get(type);
  const isElsewhere = declaration && declaration.nsid !== context.nsid;
  return getTypeName(type, isElsewhere || type.kind === "Namespace" ? {} : { namespaceFilter });
}
