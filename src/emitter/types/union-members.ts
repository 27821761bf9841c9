import type { DiagnosticTarget, Type, Union, UnionVariant } from "@typespec/compiler";
import { SyntaxKind } from "@typespec/compiler/ast";
import type { Context, Site } from "../context.js";
import { peek } from "../annotations/ledger.js";
import { refuseIfHomeless } from "./fields.js";

export interface Member {
  type: Type;
  target: DiagnosticTarget;
  /** The declared unions that it was flattened out of, innermost first. */
  via: Union[];
}

export interface Members {
  members: Member[];
  hasNull: boolean;
  /** The compiler drops `never` from `A | never`, which typelex sources use for an open union. */
  hasNever: boolean;
}

const isIntrinsic = (type: Type, name: string): boolean =>
  type.kind === "Intrinsic" && type.name === name;

export const isUnknown = (type: Type): boolean => isIntrinsic(type, "unknown");

function spellsNever({ node }: Union): boolean {
  if (node?.kind !== SyntaxKind.UnionExpression) return false;
  return node.options.some(({ kind }) => kind === SyntaxKind.NeverKeyword);
}

/** A union's members, with the unions in it that `shouldFlatten` picks replaced by theirs. */
export function membersOf(
  context: Context,
  union: Union,
  site: Site,
  shouldFlatten: (inner: Union) => boolean,
): Members {
  const result: Members = { members: [], hasNull: false, hasNever: false };
  const flattened = new Set<Union>();

  const addAll = (each: Union, target: DiagnosticTarget, via: Union[]): void => {
    context.spend(each.variants.size, site.target);
    result.hasNever ||= spellsNever(each);
    for (const variant of each.variants.values()) {
      context.decorators.see(variant);
      result.hasNever ||= spellsNever(variant.union);
      add(variant.type, targetOf(variant) ?? target, via);
    }
  };
  const add = (type: Type, target: DiagnosticTarget, via: Union[]): void => {
    if (isIntrinsic(type, "null")) result.hasNull = true;
    else if (isIntrinsic(type, "never")) result.hasNever = true;
    else if (type.kind === "UnionVariant") add(type.type, target, via);
    else if (type.kind !== "Union" || !shouldFlatten(type)) {
      result.members.push({ type, target, via });
    } else if (!flattened.has(type) && !refuseIfHomeless(context, type, target)) {
      const inner = type.expression ? via : [type, ...via];
      context.within(type, { target }, () => addAll(type, target, inner));
      flattened.add(type);
    }
  };
  addAll(union, site.target, []);
  return result;
}

function targetOf({ node, union }: UnionVariant): DiagnosticTarget | undefined {
  return union.templateMapper ? undefined : node?.value;
}

/** The @closed unions among those that the members came from. */
export function closedSources(members: Member[]): Union[] {
  return [...new Set(members.flatMap(({ via }) => via))].filter((union) => peek(union, "closed"));
}
