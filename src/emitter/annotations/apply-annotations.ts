import { getFormat, type DiagnosticTarget, type Value } from "@typespec/compiler";
import { quoteValue, setKey } from "../../common/json.js";
import { withArticle } from "../../common/text.js";
import { formatRef } from "../../lexicon/refs.js";
import { isStringFormat, STRING_FORMATS } from "../../lexicon/string-formats.js";
import { isValueSchema, type Field } from "../../lexicon/types.js";
import { formatTypeName, isStub, isToken } from "../declarations/classify-types.js";
import type { Context } from "../lowering-context.js";
import { getStringArgument, toNumber, type Decorated } from "./decorator-usage.js";
import { getDescription, setDescription } from "./descriptions.js";
import { collectExtensions } from "./extension-decorator.js";
import { applyLimits, checkSafeInteger, reportWrongType } from "./limit-decorators.js";
import { collectLinks } from "./points-to-decorator.js";

/**
 * Applies a declaration's or property's description and decorators to its schema. A later call
 * wins.
 */
export function applyAnnotations(context: Context, schema: Field, type: Decorated): void {
  context.decorators.track(type);
  setDescription(schema, getDescription(context, type, schema.description));
  // A doc comment counts as a decorator, but has no node.
  if (type.decorators.some(({ node }) => node)) {
    applyFormat(context, schema, type);
    applyLimits(context, schema, type);
    applyItemsDoc(context, schema, type);
    collectLinks(context, schema, type);
    collectExtensions(context, schema, type);
  }
  applyDefault(context, schema, type);
}

function applyFormat(context: Context, schema: Field, type: Decorated): void {
  const target = context.decorators.take(type, "format")?.node ?? type;
  const format = getFormat(context.program, type);
  if (format === undefined) return;
  if (schema.type !== "string") {
    reportWrongType(context, "@format", "string", schema, target);
  } else if (isStringFormat(format)) {
    schema.format = format;
  } else {
    const formatArgs = { format: quoteValue(format), formats: STRING_FORMATS.join(", ") };
    context.report({ code: "no-effect", messageId: "format", format: formatArgs, target });
  }
}

function applyItemsDoc(context: Context, schema: Field, type: Decorated): void {
  const application = context.decorators.take(type, "itemsDoc");
  if (!application) return;
  if (schema.type === "array") setDescription(schema.items, getStringArgument(application));
  else reportWrongType(context, "@itemsDoc", "array", schema, application.node ?? type);
}

function applyDefault(context: Context, schema: Field, type: Decorated): void {
  const readOnly = context.decorators.take(type, "readOnly");
  const declared = readDefault(context, type);
  if (declared) setDefault(context, schema, declared, readOnly !== undefined);
  if (!readOnly) return;

  if (isValueSchema(schema) && schema.default !== undefined) {
    setKey(schema, "const", schema.default);
    delete schema.default;
    context.origins.setKey(schema, "const", declared?.target ?? type);
  } else if (!declared && !("const" in schema)) {
    context.report({ code: "no-effect", messageId: "readOnly", target: readOnly.node ?? type });
  }
}

interface DeclaredDefault {
  value: unknown;
  target: DiagnosticTarget;
}

function readDefault(context: Context, type: Decorated): DeclaredDefault | undefined {
  if (type.kind === "ModelProperty" && type.defaultValue) {
    const { node } = type;
    return {
      value: toPlainValue(type.defaultValue),
      target: (node && "default" in node && node.default) || type,
    };
  }
  const application = context.decorators.take(type, "default");
  const argument = application?.args[0];
  if (!application || !argument) return undefined;
  const target = application.node ?? type;
  const { value, jsValue } = argument;
  if (value.entityKind !== "Type" || value.kind !== "Model")
    return { value: toNumber(jsValue) ?? jsValue, target };

  const token = context.declarations.get(value);
  const canBeToken = token && (isToken(value) || isStub(context, value));
  if (canBeToken) return { value: token.exactRef ?? formatRef(token), target };
  const message = `${formatTypeName(context, value)} is no token, and no other model can be a default. Mark it @token, or give a value.`;
  return context.report({ code: "invalid-value", format: { message }, target });
}

function toPlainValue(value: Value | undefined): string | number | boolean | undefined {
  // eslint-disable-next-line @typescript-eslint/switch-exhaustiveness-check -- No other TypeSpec value can be a default.
  switch (value?.valueKind) {
    case "StringValue":
    case "BooleanValue":
      return value.value;
    case "NumericValue":
      return toNumber(value.value);
    case "ScalarValue":
      return value.value.name === "fromISO" ? toPlainValue(value.value.args[0]) : undefined;
    default:
      return undefined;
  }
}

function setDefault(
  context: Context,
  schema: Field,
  { value, target }: DeclaredDefault,
  isConstant: boolean,
): void {
  const referencedType = schema.type === "ref" ? context.origins.get(schema)?.type : undefined;
  if (referencedType?.kind === "Union" || referencedType?.kind === "Scalar") {
    const format = { type: formatTypeName(context, referencedType) };
    return context.report({ code: "no-effect", messageId: "refDefault", format, target });
  }
  let cause: string | undefined;
  if (!isValueSchema(schema)) {
    cause = `Lexicon has defaults only for strings, integers and booleans, and this is ${withArticle(schema.type)}`;
  } else if (value === undefined) {
    cause = "Lexicon's defaults are fixed strings, integers and booleans";
  } else if (schema.const !== undefined && !isConstant) {
    cause = "the type is a constant, which can have no default";
  }

  if (cause) {
    context.report({ code: "no-effect", messageId: "defaultValue", format: { cause }, target });
  } else if (typeof value !== "number" || checkSafeInteger(context, value, target)) {
    setKey(schema, "default", value);
    context.origins.setKey(schema, "default", target);
  }
}
