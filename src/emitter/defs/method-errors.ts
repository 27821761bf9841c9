import type { DiagnosticTarget, Model, Operation, Type } from "@typespec/compiler";
import type { MethodError } from "../../lexicon/types.js";
import { findDecorator, getStringArgument } from "../annotations/decorator-usage.js";
import { getDescription, setDescription } from "../annotations/descriptions.js";
import { collectExtensions } from "../annotations/extension-decorator.js";
import { getTypeArguments } from "../annotations/type-list-arguments.js";
import { formatTypeName, getItemType } from "../declarations/classify-types.js";
import type { Context } from "../lowering-context.js";
import { reportIgnoredFields } from "../types/arrays-blobs-and-inline-models.js";

export function lowerErrors(context: Context, operation: Operation): MethodError[] | undefined {
  const errors: MethodError[] = [];
  const seen = new Set<Type>();
  for (const { type, node } of getTypeArguments(context.decorators.takeAll(operation, "errors"))) {
    const target = node ?? operation;
    const error = seen.has(type) ? undefined : lowerError(context, type, target);
    seen.add(type);
    if (!error) continue;
    // Published JSON may list a name twice. Only @errorName asks for that on purpose.
    const canRepeat = type.kind === "Model" && findDecorator(type, "errorName") !== undefined;
    const earlier = canRepeat ? undefined : errors.find(({ name }) => name === error.name);
    if (!earlier) {
      errors.push(error);
    } else if (earlier.description === undefined) {
      setDescription(earlier, error.description);
    } else if (error.description !== undefined && error.description !== earlier.description) {
      context.report({
        code: "no-effect",
        messageId: "secondError",
        format: { name: error.name },
        target,
      });
    }
  }
  return errors.length ? errors : undefined;
}

function lowerError(
  context: Context,
  type: Type,
  target: DiagnosticTarget,
): MethodError | undefined {
  if (type.kind === "String") return context.origins.set({ name: type.value }, { target });
  if (type.kind === "Model" && type.name && !getItemType(type))
    return context.origins.set(lowerErrorModel(context, type), { target, type });
  return context.report({
    code: "invalid-operation",
    messageId: "error",
    format: { type: formatTypeName(context, type) },
    target,
  });
}

function lowerErrorModel(context: Context, model: Model): MethodError {
  const { decorators } = context;
  const name = getStringArgument(decorators.takeOwn(model, "errorName")) ?? model.name;
  const error = setDescription<MethodError>({ name }, getDescription(context, model));
  const declaration = context.declarations.get(model);
  if (!declaration?.isExternal) decorators.track(model);
  decorators.take(model, "error");
  collectExtensions(context, error, model);
  // Whether a declared model is also a def, and so keeps its fields, is known only at the end.
  if (!declaration) reportIgnoredFields(context, model, "An error");
  return error;
}
