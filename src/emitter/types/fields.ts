import {
  getSourceLocation,
  type DiagnosticTarget,
  type ModelProperty,
  type Type,
} from "@typespec/compiler";
import { SyntaxKind } from "@typespec/compiler/ast";
import { refFrom } from "../../lexicon/refs.js";
import type { Field } from "../../lexicon/types.js";
import { findHiddenName } from "../../library/hints/hidden-names.js";
import { mainNameIn, memberNames } from "../../library/hints/scopes.js";
import { replaceRange } from "../../library/quick-fixes.js";
import { isNode, textOf } from "../../library/syntax.js";
import { annotate } from "../annotations/annotate.js";
import { peek, toNumber } from "../annotations/ledger.js";
import { isWritable } from "../annotations/limits.js";
import type { Context, Declaration, Site } from "../context.js";
import { isStub, kindOf, nameOfType } from "../declarations/kinds.js";
import { lowerModel } from "./models.js";
import { lowerScalar } from "./scalars.js";
import { lowerUnion } from "./unions.js";

/** The schema for a use of a type: a ref if it is a def, or else the type written out. */
export function lowerType(context: Context, type: Type, site: Site): Field | undefined {
  const declaration = context.declarations.get(type);
  let schema: Field | undefined;
  if (declaration && !(site.isParameter && canWriteOut(context, declaration))) {
    const ref = refTo(context, declaration, site.target);
    schema = ref === undefined ? undefined : { type: "ref", ref };
    if (schema && declaration.exactRef !== undefined) {
      context.origins.setVerbatim(schema, "ref", site.target);
    }
  } else if (!refuseIfHomeless(context, type, site.target)) {
    schema = writeOut(context, type, site);
  }
  return schema && context.origins.set(schema, { target: site.target, type });
}

function canWriteOut(context: Context, { type }: Declaration): boolean {
  if (type.kind !== "Model") return type.kind !== "Operation";
  return kindOf(context, type) === "array" && !isStub(context, type);
}

export function refTo(
  context: Context,
  declaration: Declaration,
  target: DiagnosticTarget,
): string | undefined {
  const { type } = declaration;
  if (type.kind === "Operation" || (peek(type, "permissionSet") && declaration.name === "main")) {
    const kind = type.kind === "Operation" ? "method" : "permission set";
    const format = { type: nameOfType(context, type), kind };
    return context.report({ code: "not-emitted", messageId: "notData", format, target });
  }
  declaration.isErrorOnly = false;
  return declaration.exactRef ?? refFrom(context.nsid, declaration);
}

/** Reports a model or union that would be a def, had it been declared in a lexicon. */
export function refuseIfHomeless(context: Context, type: Type, target: DiagnosticTarget): boolean {
  if ((type.kind !== "Model" && type.kind !== "Union") || !type.name) return false;
  const declared = type.kind === "Model" ? type.namespace?.models : type.namespace?.unions;
  if (declared?.get(type.name) !== type || context.declarations.has(type)) return false;
  if (context.decorators.takeOwn(type, "inline")) return false;
  context.decorators.see(type);
  context.report({ code: "not-emitted", format: { type: type.name }, target });
  return true;
}

/** The schema of the type itself, whether or not it is a def. */
export function writeOut(context: Context, type: Type, site: Site): Field | undefined {
  const { target } = site;
  if (type.kind !== "Number") context.spend(1, target);
  switch (type.kind) {
    case "Scalar":
      return lowerScalar(context, type, site);
    case "Model":
      return context.within(type, site, () => lowerModel(context, type, site));
    case "Union":
      return context.within(type, site, () => lowerUnion(context, type, site));
    case "ModelProperty":
      return context.within(type, site, () => lowerProperty(context, type, site));
    case "UnionVariant":
      return context.within(type, site, () => lowerType(context, type.type, site));
    case "String":
      return { type: "string", const: type.value };
    case "StringTemplate":
      if (type.stringValue === undefined) break;
      return { type: "string", const: type.stringValue };
    case "Boolean":
      return { type: "boolean", const: type.value };
    case "Number": {
      const value = toNumber(type.numericValue) ?? NaN;
      return isWritable(context, value, target) ? { type: "integer", const: value } : undefined;
    }
    case "Intrinsic":
      if (type.name === "unknown") return { type: "unknown" };
      break;
    default:
  }
  return refuseType(context, type, target);
}

export function refuseType(context: Context, type: Type, target: DiagnosticTarget): undefined {
  const report = { code: "unsupported-type", format: { type: nameOfType(context, type) } } as const;
  if (type.kind === "Intrinsic" && type.name === "null") {
    return context.report({ code: "misplaced-null", target });
  }
  if (type.kind === "Tuple")
    return context.report({ code: report.code, messageId: "tuple", target });
  if (type.kind === "Enum" || type.kind === "EnumMember") {
    // An enum of the user's own has its error, and its fix, where it is declared.
    if (context.refused.has(type.kind === "Enum" ? type : type.enum)) return undefined;
    return context.report({ ...report, messageId: "enum", target });
  }
  if (type.kind !== "Namespace") return context.report({ ...report, target });

  const references =
    isNode(target) && target.kind === SyntaxKind.UnionExpression ? target.options : [target];
  const hidden = references.filter(isNode).flatMap((n) => findHiddenName(context.program, n) ?? []);
  context.diagnostics.push(...hidden);
  if (hidden.length) return undefined;
  const main = mainNameIn(type);
  const member = main ?? memberNames(type).find((name) => !type.namespaces.has(name)) ?? "Main";
  const isReference = isNode(target) && target.kind === SyntaxKind.TypeReference;
  return context.report({
    code: "not-emitted",
    messageId: "namespace",
    format: { ...report.format, member },
    target,
    codefixes:
      main && isReference
        ? [replaceRange(getSourceLocation(target), `${textOf(target)}.${main}`)]
        : [],
  });
}

/** A property's schema, with its own limits, default and description. */
export function lowerProperty(
  context: Context,
  property: ModelProperty,
  site: Omit<Site, "target">,
): Field | undefined {
  const schema = lowerType(context, property.type, { ...site, target: typeTargetOf(property) });
  if (!schema) return undefined;
  annotate(context, schema, property);
  context.origins.setOwner(schema, property);
  return schema;
}

export function typeTargetOf(property: ModelProperty): DiagnosticTarget {
  // For a template's property, the compiler adds the place of the instantiation.
  if (property.model?.templateMapper) return property;
  return property.node?.kind === SyntaxKind.ModelProperty ? property.node.value : property;
}
