import {
  getSourceLocation,
  type DiagnosticTarget,
  type ModelProperty,
  type Type,
} from "@typespec/compiler";
import { SyntaxKind } from "@typespec/compiler/ast";
import { refFrom } from "../../lexicon/refs.js";
import type { Field } from "../../lexicon/types.js";
import { checkShadowedName } from "../../library/hints/hidden-names.js";
import { findMainName, getMemberNames } from "../../library/hints/scopes.js";
import { replaceRange } from "../../library/quick-fixes.js";
import { isNode, getNodeText } from "../../library/syntax.js";
import { applyAnnotations } from "../annotations/annotate.js";
import { findDecorator, toNumber } from "../annotations/ledger.js";
import { checkSafeInteger } from "../annotations/limits.js";
import type { LoweringContext, Declaration, UseSite } from "../context.js";
import { isStub, getDefKind, formatTypeName } from "../declarations/kinds.js";
import { lowerModel } from "./models.js";
import { lowerScalar } from "./scalars.js";
import { lowerUnion } from "./unions.js";

/** The schema for a use of a type: a ref if it is a def, or else the type written out. */
export function lowerType(context: LoweringContext, type: Type, site: UseSite): Field | undefined {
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

function canInline(context: LoweringContext, { type }: Declaration): boolean {
  if (type.kind !== "Model") return type.kind !== "Operation";
  return getDefKind(context, type) === "array" && !isStub(context, type);
}

export function createRef(
  context: LoweringContext,
  declaration: Declaration,
  target: DiagnosticTarget,
): string | undefined {
  const { type } = declaration;
  if (type.kind === "Operation" || (findDecorator(type, "permissionSet") && declaration.name === "main")) {
    const kind = type.kind === "Operation" ? "method" : "permission set";
    const format = { type: formatTypeName(context, type), kind };
    return context.report({ code: "not-emitted", messageId: "notData", format, target });
  }
  declaration.isErrorOnly = false;
  return declaration.exactRef ?? refFrom(context.nsid, declaration);
}

/** Reports a model or union that would be a def, had it been declared in a lexicon. */
export function reportOutsideLexicon(context: LoweringContext, type: Type, target: DiagnosticTarget): boolean {
  if ((type.kind !== "Model" && type.kind !== "Union") || !type.name) return false;
  const declared = type.kind === "Model" ? type.namespace?.models : type.namespace?.unions;
  if (declared?.get(type.name) !== type || context.declarations.has(type)) return false;
  if (context.decorators.takeOwn(type, "inline")) return false;
  context.decorators.track(type);
  context.report({ code: "not-emitted", format: { type: type.name }, target });
  return true;
}

/** The schema of the type itself, whether or not it is a def. */
export function lowerInline(context: LoweringContext, type: Type, site: UseSite): Field | undefined {
  const { target } = site;
  if (type.kind !== "Number") context.countSteps(1, target);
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
      return checkSafeInteger(context, value, target) ? { type: "integer", const: value } : undefined;
    }
    case "Intrinsic":
      if (type.name === "unknown") return { type: "unknown" };
      break;
    default:
  }
  return reportUnsupportedType(context, type, target);
}

export function reportUnsupportedType(context: LoweringContext, type: Type, target: DiagnosticTarget): undefined {
  const report = { code: "unsupported-type", format: { type: formatTypeName(context, type) } } as const;
  if (type.kind === "Intrinsic" && type.name === "null") {
    return context.report({ code: "misplaced-null", target });
  }
  if (type.kind === "Tuple")
    return context.report({ code: report.code, messageId: "tuple", target });
  if (type.kind === "Enum" || type.kind === "EnumMember") {
    // An enum of the user's own has its error, and its fix, where it is declared.
    if (context.rejectedTypes.has(type.kind === "Enum" ? type : type.enum)) return undefined;
    return context.report({ ...report, messageId: "enum", target });
  }
  if (type.kind !== "Namespace") return context.report({ ...report, target });

  const references =
    isNode(target) && target.kind === SyntaxKind.UnionExpression ? target.options : [target];
  const hidden = references.filter(isNode).flatMap((n) => checkShadowedName(context.program, n) ?? []);
  context.diagnostics.push(...hidden);
  if (hidden.length) return undefined;
  const main = findMainName(type);
  const member = main ?? getMemberNames(type).find((name) => !type.namespaces.has(name)) ?? "Main";
  const isReference = isNode(target) && target.kind === SyntaxKind.TypeReference;
  return context.report({
    code: "not-emitted",
    messageId: "namespace",
    format: { ...report.format, member },
    target,
    codefixes:
      main && isReference
        ? [replaceRange(getSourceLocation(target), `${getNodeText(target)}.${main}`)]
        : [],
  });
}

/** A property's schema, with its own limits, default and description. */
export function lowerProperty(
  context: LoweringContext,
  property: ModelProperty,
  site: Omit<UseSite, "target">,
): Field | undefined {
  const schema = lowerType(context, property.type, { ...site, target: getPropertyTypeTarget(property) });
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
