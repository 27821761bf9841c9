import type { DiagnosticTarget, Model, ModelProperty } from "@typespec/compiler";
import { SyntaxKind } from "@typespec/compiler/ast";
import { setKey } from "../../common/json.js";
import { withArticle } from "../../common/text.js";
import type { Field, ObjectSchema, Params } from "../../lexicon/types.js";
import {
  addDecorator,
  makeOptional,
  removeDecorator,
  removeQuestionMark,
} from "../../library/quick-fixes.js";
import { applyParamTags, createFieldFinder } from "../annotations/param-doc-tags.js";
import {
  findBlobBase,
  formatTypeName,
  getAllProperties,
  isStub,
} from "../declarations/classify-types.js";
import type { Context } from "../lowering-context.js";
import { getPropertyTypeTarget, lowerProperty } from "./lower-type.js";

/** Whether a parameter, or each item of an array parameter, may have this type. */
const IS_PARAMETER_TYPE: Record<Field["type"], boolean> = {
  boolean: true,
  integer: true,
  string: true,
  unknown: true,
  bytes: false,
  "cid-link": false,
  blob: false,
  array: false,
  object: false,
  ref: false,
  union: false,
};

export function lowerObject(
  context: Context,
  model: Model,
  target: DiagnosticTarget,
): ObjectSchema | undefined {
  const nullable: string[] = [];
  const members = lowerMembers(context, model, target, (property) =>
    lowerProperty(context, property, { onNull: () => nullable.push(property.name) }),
  );
  if (!members) return undefined;
  const { properties, ...required } = members;
  const nulls = [...new Set(nullable)].filter((name) => Object.hasOwn(properties, name));
  return { type: "object", ...required, ...(nulls.length ? { nullable: nulls } : {}), properties };
}

export function lowerParams(
  context: Context,
  model: Model,
  target: DiagnosticTarget,
): Params | undefined {
  const members = lowerMembers(context, model, target, (property) => {
    const schema = lowerProperty(context, property, { isParameter: true });
    const element = schema?.type === "array" ? schema.items : schema;
    if (!element || IS_PARAMETER_TYPE[element.type]) return schema;
    const type = element.type === "ref" ? `the def ${element.ref}` : withArticle(element.type);
    const format = { type: element === schema ? type : `an array whose items are each ${type}` };
    return context.report({
      code: "invalid-parameter",
      format,
      target: getPropertyTypeTarget(property),
    });
  });
  return members && context.origins.set<Params>({ type: "params", ...members }, { target });
}

function lowerMembers(
  context: Context,
  model: Model,
  target: DiagnosticTarget,
  lower: (property: ModelProperty) => Field | undefined,
): Pick<Params, "required" | "properties"> | undefined {
  const hasValidSources = checkSourceModels(context, model, target, new Set());
  const required: string[] = [];
  const properties: Record<string, Field> = {};
  for (const property of getAllProperties(model)) {
    // As everywhere in TypeSpec, a field of type never is omitted.
    if (property.type.kind === "Intrinsic" && property.type.name === "never") continue;
    const isRequired = checkRequired(context, property);
    const schema = lower(property);
    if (!schema) continue;
    setKey(properties, property.name, schema);
    if (isRequired) required.push(property.name);
  }
  if (!hasValidSources) return undefined;
  applyParamTags(context, model, createFieldFinder(model, properties));
  return required.length ? { required, properties } : { properties };
}

/** Checks that everything a model takes its properties from is an object whose fields we know. */
function checkSourceModels(
  context: Context,
  model: Model,
  target: DiagnosticTarget,
  visited: Set<Model>,
): boolean {
  if (visited.has(model)) return true;
  visited.add(model);
  if (isStub(context, model)) {
    const format = { type: formatTypeName(context, model) };
    context.report({ code: "stub-contents", format, target });
    return false;
  }
  if (findBlobBase(context, model)) {
    const format = { type: "A Blob among an object's own fields" };
    context.report({ code: "unsupported-type", format, target });
    return false;
  }

  for (const source of [model.baseModel, ...model.sourceModels.map((each) => each.model)]) {
    if (!source) continue;
    if (!context.declarations.has(source)) {
      // Only its properties are copied, so any other decorator on it is lost.
      context.decorators.track(source);
      context.decorators.takeAll(source, "inline", "doc");
    }
    if (!checkSourceModels(context, source, target, visited)) return false;
  }
  if (!model.indexer) return true;
  context.report({ code: "unsupported-type", messageId: "map", target });
  return false;
}

/** Returns whether a property is required, and reports it if `?` and `@required` disagree. */
function checkRequired(context: Context, property: ModelProperty): boolean {
  const application = context.decorators.take(property, "required");
  const node = property.node?.kind === SyntaxKind.ModelProperty ? property.node : undefined;
  const report = { format: { name: property.name }, target: property };

  if (!property.optional && !application) {
    const codefixes = node && [addDecorator(node, "required"), makeOptional(node)];
    context.report({ code: "missing-required", ...report, codefixes });
  }
  // OptionalProperties<T> makes a @required property optional on purpose, with no `?` written.
  if (property.optional && application && node?.optional) {
    const codefixes = [removeQuestionMark(node)];
    if (application.node?.parent === node) {
      codefixes.push(removeDecorator(application.node, "required"));
    }
    context.report({ code: "required-optional", ...report, codefixes });
  }
  return !property.optional;
}
