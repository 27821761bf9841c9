import {
  getSourceLocation,
  type DiagnosticTarget,
  type ModelProperty,
  type Namespace,
  type Type,
} from "@typespec/compiler";
import { SyntaxKind } from "@typespec/compiler/ast";
import { formatRelativeRef } from "../../lexicon/refs.js";
import type { Field } from "../../lexicon/types.js";
import { getNodeText, isNode } from "../../library/ast-helpers.js";
import { checkShadowedName } from "../../library/error-hints/shadowed-names.js";
import { findMainName, getMemberNames } from "../../library/namespace-lookup.js";
import { replaceRange } from "../../library/quick-fixes.js";
import { applyAnnotations } from "../annotations/apply-annotations.js";
import { findDecorator, toNumber } from "../annotations/decorator-usage.js";
import { checkSafeInteger } from "../annotations/limit-decorators.js";
import { formatTypeName, getDefKind, isStub } from "../declarations/classify-types.js";
import type { Context, Declaration, UseSite } from "../lowering-context.js";
import { lowerModel } from "./arrays-blobs-and-inline-models.js";
import { lowerScalar } from "./scalars.js";
import { lowerUnion } from "./unions.js";

/** Lowers a use of a type: to a ref if the type is a def, and otherwise inline. */
export function lowerType(context: Context, type: Type, site: UseSite): Field | undefined {
  const declaration = context.declarations.get(type);
  let schema: Field | undefined;
  if (declaration && !(site.isParameter && canInline(context, declaration))) {
    const ref = createRef(context, declaration, site.target);
    schema = ref === undefined ? undefined : { type: "ref", ref };
    if (schema && declaration.exactRef !== undefined) {
      context.origins.setVerbatim(schema, "ref", site.target);
    }
  } else if (!reportOutsideLexicon(context, type, site.target)) {
    schema = lowerInline(context, type, site);
  }
  return schema && context.origins.set(schema, { target: site.target, type });
}

function canInline(context: Context, { type }: Declaration): boolean {
  if (type.kind !== "Model") return type.kind !== "Operation";
  return getDefKind(context, type) === "array" && !isStub(context, type);
}

export function createRef(
  context: Context,
  declaration: Declaration,
  target: DiagnosticTarget,
): string | undefined {
  const { type } = declaration;
  if (
    type.kind === "Operation" ||
    (findDecorator(type, "permissionSet") && declaration.name === "main")
  ) {
    const kind = type.kind === "Operation" ? "method" : "permission set";
    const format = { type: formatTypeName(context, type), kind };
    return context.report({ code: "not-emitted", messageId: "notData", format, target });
  }
  declaration.isErrorOnly = false;
  return declaration.exactRef ?? formatRelativeRef(context.nsid, declaration);
}

/** Reports a model or union that is declared outside any lexicon. Returns whether it did. */
export function reportOutsideLexicon(
  context: Context,
  type: Type,
  target: DiagnosticTarget,
): boolean {
  if ((type.kind !== "Model" && type.kind !== "Union") || !type.name) return false;
  const declared = type.kind === "Model" ? type.namespace?.models : type.namespace?.unions;
  if (declared?.get(type.name) !== type || context.declarations.has(type)) return false;
  if (context.decorators.takeOwn(type, "inline")) return false;
  context.decorators.track(type);
  context.report({ code: "not-emitted", format: { type: type.name }, target });
  return true;
}

/** Lowers a type to its own schema, even if it is a def. */
export function lowerInline(context: Context, type: Type, site: UseSite): Field | undefined {
  const { target } = site;
  if (type.kind !== "Number") context.countSteps(1, target);
  // eslint-disable-next-line @typescript-eslint/switch-exhaustiveness-check -- TypeSpec's other kinds are all unsupported.
  switch (type.kind) {
    case "Scalar":
      return lowerScalar(context, type, site);
    case "Model":
      return context.expand(type, site, () => lowerModel(context, type, site));
    case "Union":
      return context.expand(type, site, () => lowerUnion(context, type, site));
    case "ModelProperty":
      return context.expand(type, site, () => lowerProperty(context, type, site));
    case "UnionVariant":
      return context.expand(type, site, () => lowerType(context, type.type, site));
    case "String":
      return { type: "string", const: type.value };
    case "StringTemplate":
      if (type.stringValue === undefined) break;
      return { type: "string", const: type.stringValue };
    case "Boolean":
      return { type: "boolean", const: type.value };
    case "Number": {
      const value = toNumber(type.numericValue) ?? NaN;
      return checkSafeInteger(context, value, target)
        ? { type: "integer", const: value }
        : undefined;
    }
    case "Intrinsic":
      if (type.name === "unknown") return { type: "unknown" };
      break;
  }
  return reportUnsupportedType(context, type, target);
}

export function reportUnsupportedType(
  context: Context,
  type: Type,
  target: DiagnosticTarget,
): undefined {
  const report = {
    code: "unsupported-type",
    format: { type: formatTypeName(context, type) },
  } as const;
  if (type.kind === "Intrinsic" && type.name === "null") {
    return context.report({ code: "misplaced-null", target });
  }
  if (type.kind === "Tuple")
    return context.report({ code: report.code, messageId: "tuple", target });
  if (type.kind === "Enum" || type.kind === "EnumMember") {
    // The user's own enum gets its error and its fix where it is declared.
    if (context.rejectedTypes.has(type.kind === "Enum" ? type : type.enum)) return undefined;
    return context.report({ ...report, messageId: "enum", target });
  }
  if (type.kind === "Namespace") return reportNamespaceAsType(context, type, target);
  return context.report({ ...report, target });
}

function reportNamespaceAsType(
  context: Context,
  namespace: Namespace,
  target: DiagnosticTarget,
): undefined {
  const references =
    isNode(target) && target.kind === SyntaxKind.UnionExpression ? target.options : [target];
  const shadowed = references
    .filter(isNode)
    .flatMap((node) => checkShadowedName(context.program, node) ?? []);
  context.diagnostics.push(...shadowed);
  if (shadowed.length) return undefined;

  const main = findMainName(namespace);
  const member =
    main ?? getMemberNames(namespace).find((name) => !namespace.namespaces.has(name)) ?? "Main";
  const isReference = isNode(target) && target.kind === SyntaxKind.TypeReference;
  return context.report({
    code: "not-emitted",
    messageId: "namespace",
    format: { type: formatTypeName(context, namespace), member },
    target,
    codefixes:
      main && isReference
        ? [replaceRange(getSourceLocation(target), `${getNodeText(target)}.${main}`)]
        : [],
  });
}

/** Lowers a property's type, and applies the property's limits, default and description. */
export function lowerProperty(
  context: Context,
  property: ModelProperty,
  site: Omit<UseSite, "target">,
): Field | undefined {
  const schema = lowerType(context, property.type, {
    ...site,
    target: getPropertyTypeTarget(property),
  });
  if (!schema) return undefined;
  applyAnnotations(context, schema, property);
  context.origins.setOwner(schema, property);
  return schema;
}

export function getPropertyTypeTarget(property: ModelProperty): DiagnosticTarget {
  // For a template's property, the compiler adds the place of the instantiation.
  if (property.model?.templateMapper) return property;
  return property.node?.kind === SyntaxKind.ModelProperty ? property.node.value : property;
}
