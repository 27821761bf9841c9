import type {
  DiagnosticTarget,
  ModelProperty,
  Type,
  Union,
  UnionVariant,
} from "@typespec/compiler";
import { SyntaxKind } from "@typespec/compiler/ast";
import { findDecorator } from "../annotations/decorator-usage.js";
import type { Context, UseSite } from "../lowering-context.js";
import { reportOutsideLexicon } from "./lower-type.js";

type MemberSource = Union | ModelProperty;

export interface UnionMember {
  type: Type;
  target: DiagnosticTarget;
  /** The declared unions and the properties that it was flattened out of, innermost first. */
  sources: MemberSource[];
}

export interface UnionMembers {
  members: UnionMember[];
  hasNull: boolean;
  /** The compiler drops `never` from `A | never`, which typelex sources use for an open union. */
  hasNever: boolean;
  /** An inner union was left out, and an error has been reported for it. */
  isIncomplete: boolean;
}

/** A literal counts as this fraction of a step, since it is far cheaper to lower than a type. */
const VALUE_COST = 1 / 30;

const isIntrinsic = (type: Type, name: string): boolean =>
  type.kind === "Intrinsic" && type.name === name;

export const isUnknown = (type: Type): boolean => isIntrinsic(type, "unknown");

function hasNeverKeyword({ node }: Union): boolean {
  if (node?.kind !== SyntaxKind.UnionExpression) return false;
  return node.options.some(({ kind }) => kind === SyntaxKind.NeverKeyword);
}

/** Collects a union's members, flattening the nested unions that `shouldFlatten` selects. */
export function collectUnionMembers(
  context: Context,
  union: Union,
  site: UseSite,
  shouldFlatten: (inner: MemberSource) => boolean,
): UnionMembers {
  const result: UnionMembers = {
    members: [],
    hasNull: false,
    hasNever: false,
    isIncomplete: false,
  };
  const flattened = new Set<Union>();

  const addAll = (each: Union, target: DiagnosticTarget, sources: MemberSource[]): void => {
    context.countSteps(1 + each.variants.size * VALUE_COST, site.target);
    result.hasNever ||= hasNeverKeyword(each);
    for (const variant of each.variants.values()) {
      context.decorators.track(variant);
      if (variant.union !== each) result.hasNever ||= hasNeverKeyword(variant.union);
      add(variant.type, getVariantTarget(variant) ?? target, sources);
    }
  };
  const add = (type: Type, target: DiagnosticTarget, sources: MemberSource[]): void => {
    if (isIntrinsic(type, "null")) result.hasNull = true;
    else if (isIntrinsic(type, "never")) result.hasNever = true;
    else if (type.kind === "UnionVariant") add(type.type, target, sources);
    else if (type.kind === "ModelProperty" && hasMembers(type) && shouldFlatten(type)) {
      context.decorators.take(type, "required");
      context.expand(type, { target }, () => add(type.type, target, [type, ...sources]));
    } else if (type.kind !== "Union" || !shouldFlatten(type)) {
      result.members.push({ type, target, sources });
    } else if (reportOutsideLexicon(context, type, target)) {
      result.isIncomplete = true;
    } else if (!flattened.has(type)) {
      const inner = type.expression ? sources : [type, ...sources];
      context.expand(type, { target }, () => addAll(type, target, inner));
      flattened.add(type);
    }
  };
  addAll(union, site.target, []);
  return result;
}

/** Whether a reference such as `Post.kind` resolves to a union or an object, rather than a value. */
function hasMembers({ type }: ModelProperty): boolean {
  if (type.kind === "ModelProperty") return hasMembers(type);
  return type.kind === "Union" || (type.kind === "Model" && !type.indexer);
}

function getVariantTarget({ node, union }: UnionVariant): DiagnosticTarget | undefined {
  return union.templateMapper ? undefined : node?.value;
}

/** The @closed unions among those that the members came from. */
export function getClosedSources(members: UnionMember[]): MemberSource[] {
  return [...new Set(members.flatMap(({ sources }) => sources))].filter((union) =>
    findDecorator(union, "closed"),
  );
}
