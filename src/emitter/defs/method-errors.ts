import type { Model, Operation } from "@typespec/compiler";
import type { MethodError } from "../../lexicon/types.js";
import type { Context } from "../context.js";
import { stringArgument } from "../annotations/ledger.js";
import { describe, descriptionOf } from "../annotations/descriptions.js";
import { collectExtensions } from "../annotations/extensions.js";
import { refuseType } from "../types/fields.js";
import { warnOfFields } from "../types/models.js";

export function lowerErrors(context: Context, operation: Operation): MethodError[] | undefined {
  const listed = context.decorators.takeAll(operation, "errors").flatMap(({ args }) => args);
  const errors = listed.flatMap(({ value: type, node }) => {
    const target = node ?? operation;
    if (type.entityKind !== "Type") return [];
    if (type.kind === "String") return context.origins.set({ name: type.value }, { target });
    if (type.kind !== "Model") return refuseType(context, type, target) ?? [];
    return context.origins.set(lowerErrorModel(context, type), { target, type });
  });
  return errors.length ? errors : undefined;
}

function lowerErrorModel(context: Context, model: Model): MethodError {
  const { decorators } = context;
  const name = stringArgument(decorators.takeOwn(model, "errorName")) ?? model.name;
  const error = describe<MethodError>({ name }, descriptionOf(context, model));
  const declaration = context.declarations.get(model);
  if (!declaration?.isExternal) decorators.see(model);
  decorators.take(model, "error");
  collectExtensions(context, error, model);
  // Whether a declared model is also a def, and so keeps its fields, is known only at the end.
  if (!declaration) warnOfFields(context, model, "An error");
  return error;
}
