import {
  getTypeName,
  type Model,
  type ModelProperty,
  type Type,
  type Union,
} from "@typespec/compiler";
import { METHOD_KINDS, type DefKind } from "../../lexicon/types.js";
import {
  findDecorator,
  findDecorators,
  getStringArgument,
  isInherited,
} from "../annotations/decorator-usage.js";
import type { Context, DeclaredType } from "../lowering-context.js";
import { createPrimitiveSchema, findBuiltInBase } from "./built-in-scalars.js";

/** A model and those it extends, bases first. */
export function getInheritanceChain(model: Model): Model[] {
  const chain: Model[] = [];
  for (let each: Model | undefined = model; each; each = each.baseModel) chain.unshift(each);
  return chain;
}

/** Inherited properties come first. A redeclared property keeps its position. */
export function getAllProperties(model: Model): ModelProperty[] {
  if (!model.baseModel) return [...model.properties.values()];
  return [
    ...new Map(getInheritanceChain(model).flatMap(({ properties }) => [...properties])).values(),
  ];
}

/** The instance of `Blob` that a model is, or is derived from. */
export function findBlobBase(context: Context, model: Model | undefined): Model | undefined {
  if (!model) return undefined;
  if (model.name === "Blob" && context.isBuiltIn(model.node)) return model;
  return findBlobBase(context, model.sourceModel ?? model.baseModel);
}

export function getItemType({ indexer, baseModel }: Model): Type | undefined {
  if (!indexer) return baseModel && getItemType(baseModel);
  return indexer.key.name === "integer" ? indexer.value : undefined;
}

export function isToken(type: Type): boolean {
  return type.kind === "Model" && findDecorator(type, "token") !== undefined;
}

/** The name in `@extension("type", "…")`, which makes a model a def of a new type. */
export function getFutureTypeName(model: Model): string | undefined {
  const application = findDecorators(model, "extension").find(
    (each) => getStringArgument(each) === "type" && !getStringArgument(each, 2),
  );
  return getStringArgument(application, 1);
}

/** `model View is Main` copies a record's fields, but is not itself a record. */
function isPrimary(context: Context, model: Model, decorator: "rec" | "permissionSet"): boolean {
  const application = findDecorator(model, decorator);
  if (!application) return false;
  return context.declarations.get(model)?.name === "main" || !isInherited(model, application);
}

/** The kind of def that a declaration is. Undefined for an empty stub, which could be any. */
export function getDefKind(context: Context, type: DeclaredType): DefKind | undefined {
  switch (type.kind) {
    case "Operation":
      return METHOD_KINDS.find((kind) => findDecorator(type, kind));
    case "Scalar":
      return createPrimitiveSchema(findBuiltInBase(context, type))?.type;
    case "Union":
      return getUnionDefKind(context, type);
    case "Model":
      if (getFutureTypeName(type) !== undefined) return undefined;
      if (isPrimary(context, type, "rec")) return "record";
      if (isPrimary(context, type, "permissionSet")) return "permission-set";
      if (isToken(type)) return "token";
      if (findBlobBase(context, type)) return "blob";
      if (getItemType(type)) return "array";
      return isStub(context, type) && !type.indexer ? undefined : "object";
  }
}

function getUnionDefKind(context: Context, union: Union): DefKind | undefined {
  for (const { type } of union.variants.values()) {
    if (type.kind === "String" || isToken(type)) return "string";
    if (type.kind === "Number") return "integer";
    if (type.kind === "Scalar") return getDefKind(context, type);
  }
  return undefined;
}

/** Whether a model is external and does not declare its contents. */
export function isStub(context: Context, model: Model): boolean {
  if (!context.declarations.get(model)?.isExternal || findBlobBase(context, model)) return false;
  const items = getItemType(model);
  if (items) return items.kind === "Intrinsic";
  return getInheritanceChain(model).every(({ properties }) => properties.size === 0);
}

/** Formats a type's name for a diagnostic. */
export function formatTypeName(context: Context, type: Type): string {
  if (type.kind === "Model" && type.name === "") return "an anonymous model";
  const namespaceFilter = (): boolean => false;
  const declaration = context.declarations.get(type);
  const isElsewhere = declaration && declaration.nsid !== context.nsid;
  return getTypeName(type, isElsewhere || type.kind === "Namespace" ? {} : { namespaceFilter });
}
