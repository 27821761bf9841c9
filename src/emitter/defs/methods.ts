import type { DiagnosticTarget, ModelProperty, Operation, Type } from "@typespec/compiler";
import { SyntaxKind } from "@typespec/compiler/ast";
import { withArticle } from "../../common/text.js";
import {
  METHOD_KINDS,
  type Body,
  type Message,
  type MethodDef,
  type Params,
} from "../../lexicon/types.js";
import { getStringArgument, type Decorated } from "../annotations/decorator-usage.js";
import {
  getDescription,
  getReturnsDescription,
  setDescription,
} from "../annotations/descriptions.js";
import { collectExtensions } from "../annotations/extension-decorator.js";
import {
  applyParamTags,
  createFieldFinder,
  type TaggedField,
} from "../annotations/param-doc-tags.js";
import { findBlobBase, getItemType } from "../declarations/classify-types.js";
import { reportConflict } from "../declarations/collect-lexicons.js";
import type { Context } from "../lowering-context.js";
import { getPropertyTypeTarget, lowerType } from "../types/lower-type.js";
import { lowerParams } from "../types/objects.js";
import { lowerErrors } from "./method-errors.js";

export function lowerMethod(context: Context, operation: Operation): MethodDef | undefined {
  const kindDecorators = METHOD_KINDS.flatMap((kind) => {
    const application = context.decorators.take(operation, kind);
    return application ? [{ kind, application }] : [];
  });
  const kind = kindDecorators[0]?.kind;
  reportConflict(context, kindDecorators[0]?.application, kindDecorators[1]?.application);
  if (!kind) return context.report({ code: "invalid-operation", target: operation });

  const request =
    kind === "procedure"
      ? lowerProcedureArguments(context, operation)
      : { parameters: lowerArguments(context, operation) };
  const paramsDoc = getStringArgument(context.decorators.take(operation, "paramsDoc"));
  if (paramsDoc !== undefined) {
    request.parameters ??= { type: "params", properties: {} };
    setDescription(request.parameters, paramsDoc);
  }

  applyParamTags(context, operation, createArgumentFinder(operation, kind, request));

  const responseSource: BodySource = {
    type: operation.returnType,
    holder: operation,
    target: getReturnTypeTarget(operation),
    description: getReturnsDescription(context, operation),
  };
  const response =
    kind === "subscription"
      ? { message: lowerMessage(context, responseSource) }
      : { output: lowerBody(context, responseSource) };
  const errors = lowerErrors(context, operation);
  const description = getDescription(context, operation);
  if ("message" in response && !response.message) return undefined;

  const subprotocol =
    kind === "subscription"
      ? getStringArgument(context.decorators.take(operation, "subprotocol"))
      : undefined;
  const parts = Object.entries({
    type: kind,
    description,
    subprotocol,
    ...request,
    ...response,
    errors,
  });
  const method = Object.fromEntries(parts.filter(([, part]) => part !== undefined));
  collectExtensions(context, method, operation);
  return method as unknown as MethodDef;
}

/** Finds what a `@param` tag names: an argument, or a field of a procedure's parameters or input. */
function createArgumentFinder(
  operation: Operation,
  kind: MethodDef["type"],
  { parameters, input }: { parameters?: Params; input?: Body },
): (name: string) => TaggedField | undefined {
  if (kind !== "procedure")
    return createFieldFinder(operation.parameters, parameters?.properties ?? {});
  const { properties } = operation.parameters;
  const fields = {
    parameters: parameters?.properties,
    input: input?.schema?.type === "object" ? input.schema.properties : undefined,
  };
  return (name) => {
    const property = properties.get(name);
    if (property) return { property, node: (name === "input" ? input : parameters) ?? {} };
    const candidates = (["input", "parameters"] as const).map((part) => {
      const type = properties.get(part)?.type;
      return type?.kind === "Model" ? createFieldFinder(type, fields[part])(name) : undefined;
    });
    return candidates.find((field) => field?.node) ?? candidates.find(Boolean);
  };
}

function getReturnTypeTarget(operation: Operation): DiagnosticTarget {
  const signature = operation.node?.signature;
  const isDeclared = signature?.kind === SyntaxKind.OperationSignatureDeclaration;
  return isDeclared ? signature.returnType : operation;
}

function lowerArguments(context: Context, operation: Operation): Params | undefined {
  const parameters = lowerParams(context, operation.parameters, operation);
  return operation.parameters.properties.size ? parameters : undefined;
}

function lowerProcedureArguments(
  context: Context,
  operation: Operation,
): { parameters?: Params; input?: Body } {
  const request: { parameters?: Params; input?: Body } = { parameters: undefined };
  for (const argument of operation.parameters.properties.values()) {
    const { name, type } = argument;
    if (name !== "input" && name !== "parameters") {
      const format = { name };
      context.report({
        code: "invalid-operation",
        messageId: "argument",
        format,
        target: argument,
      });
      continue;
    }
    context.decorators.track(argument);
    context.decorators.take(argument, "required");
    if (argument.defaultValue) {
      const format = { cause: `Lexicon has no default for a procedure's ${name} as a whole` };
      context.report({ code: "no-effect", messageId: "defaultValue", format, target: argument });
    }
    const description = getDescription(context, argument);
    const source = { type, holder: argument, target: getPropertyTypeTarget(argument), description };
    if (name === "input") request.input = lowerBody(context, source);
    else request.parameters = lowerParamsArgument(context, argument, description);
    const part = request[name];
    if (part) collectExtensions(context, part, argument);
  }
  return request;
}

function isVoidOrNever(type: Type): boolean {
  return type.kind === "Intrinsic" && (type.name === "void" || type.name === "never");
}

function lowerParamsArgument(
  context: Context,
  argument: ModelProperty,
  description: string | undefined,
): Params | undefined {
  const { type } = argument;
  const target = getPropertyTypeTarget(argument);
  if (isVoidOrNever(type)) return undefined;
  if (type.kind !== "Model" || getItemType(type) || findBlobBase(context, type)) {
    return context.report({ code: "invalid-operation", messageId: "parameters", target });
  }
  const parameters = lowerParams(context, type, target);
  if (parameters && !context.declarations.has(type)) {
    context.decorators.track(type);
    setDescription(parameters, getDescription(context, type));
    collectExtensions(context, parameters, type);
  }
  return parameters && setDescription(parameters, description);
}

interface BodySource {
  type: Type;
  /** The type that carries `@encoding` and `@schemaDoc`. */
  holder: Decorated;
  target: DiagnosticTarget;
  description: string | undefined;
}

function lowerBody(context: Context, source: BodySource): Body | undefined {
  const { type, holder, target, description } = source;
  const encoding = context.decorators.take(holder, "encoding");
  if (isVoidOrNever(type) && !encoding) {
    if (description) context.report({ code: "no-effect", messageId: "noBody", target: holder });
    return undefined;
  }
  const body: Body = {
    ...setDescription({}, description),
    encoding: getStringArgument(encoding) ?? "application/json",
  };
  context.origins.set(body, { target, owner: holder });
  if (encoding?.node) context.origins.setKey(body, "encoding", encoding.node);
  if (isVoidOrNever(type)) return body;

  const schema = lowerType(context, type, { target });
  if (!schema || schema.type === "unknown") return body;
  if (schema.type === "object" || schema.type === "ref" || schema.type === "union") {
    body.schema = setDescription(
      schema,
      getStringArgument(context.decorators.take(holder, "schemaDoc")),
    );
  } else if (schema.type !== "bytes") {
    context.report({ code: "invalid-body", format: { type: withArticle(schema.type) }, target });
  } else {
    setDescription(body, description ?? schema.description);
    if (!encoding) context.report({ code: "missing-encoding", target });
    if (schema.minLength !== undefined || schema.maxLength !== undefined) {
      context.report({ code: "no-effect", format: { what: "A limit on a body's size" }, target });
    }
  }
  return body;
}

function lowerMessage(context: Context, source: BodySource): Message | undefined {
  const { type, holder, target, description } = source;
  const schema = isVoidOrNever(type) ? undefined : lowerType(context, type, { target });
  const schemaDoc = getStringArgument(context.decorators.take(holder, "schemaDoc"));
  if (schema?.type === "union") {
    const message = {
      ...setDescription({}, description),
      schema: setDescription(schema, schemaDoc),
    };
    return context.origins.set(message, { target, owner: holder });
  }
  if (schema || isVoidOrNever(type)) {
    context.report({ code: "invalid-operation", messageId: "message", target });
  }
  return undefined;
}
