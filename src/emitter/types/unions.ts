import type { Union } from "@typespec/compiler";
import type { Field, UnionSchema } from "../../lexicon/types.js";
import { applyAnnotations } from "../annotations/apply-annotations.js";
import { formatTypeName, isToken } from "../declarations/classify-types.js";
import type { Context, UseSite } from "../lowering-context.js";
import { createRef, lowerType, reportOutsideLexicon, reportUnsupportedType } from "./lower-type.js";
import {
  collectUnionMembers,
  getClosedSources,
  isUnknown,
  type UnionMember,
  type UnionMembers,
} from "./union-members.js";
import { lowerValueUnion } from "./value-unions.js";

export function lowerUnion(context: Context, union: Union, site: UseSite): Field | undefined {
  context.decorators.take(union, "inline");
  const isClosed = context.decorators.take(union, "closed") !== undefined;
  const direct = collectUnionMembers(context, union, site, () => false);
  const [only, second] = direct.members;

  let schema: Field | undefined;
  if (direct.hasNull && !direct.hasNever && !isClosed && only && !second) {
    // `T | null` is just T, which stays a ref or a closed union if it is one.
    acceptNull(context, site);
    schema = lowerType(context, only.type, site);
  } else {
    schema = lowerUnionMembers(context, union, site, isClosed);
  }
  if (schema && !union.expression) applyAnnotations(context, schema, union);
  return schema;
}

function acceptNull(context: Context, site: UseSite): void {
  if (site.onNull) site.onNull();
  else context.report({ code: "misplaced-null", target: site.target });
}

function lowerUnionMembers(
  context: Context,
  union: Union,
  site: UseSite,
  isClosed: boolean,
): Field | undefined {
  // Next to a model, a string def becomes a ref. Next to values, its values join the list.
  const collected = collectUnionMembers(
    context,
    union,
    site,
    (inner) => !context.declarations.has(inner),
  );
  if (collected.hasNull) acceptNull(context, site);
  if (isRefUnion(context, collected)) return lowerRefUnion(context, collected, site, isClosed);
  const { members, isIncomplete } = collectUnionMembers(context, union, site, () => true);
  // Without the missing members, the union could wrongly look empty, or neither open nor closed.
  if (isIncomplete) return undefined;
  if (collected.members.length === 0) {
    return context.report({ code: "invalid-union", messageId: "empty", target: site.target });
  }
  return lowerValueUnion(context, union, members, site, isClosed);
}

function isRefUnion(context: Context, { members, hasNever }: UnionMembers): boolean {
  const isModel = ({ type }: UnionMember): boolean =>
    isUnknown(type) || (type.kind === "Model" && !isToken(type));
  if (members.some(isModel)) return true;
  return hasNever && members.every(({ type }) => context.declarations.has(type));
}

function lowerRefUnion(
  context: Context,
  { members, hasNever }: UnionMembers,
  site: UseSite,
  isClosed: boolean,
): UnionSchema | undefined {
  const isOpen = hasNever || members.some(({ type }) => isUnknown(type));
  if (isClosed && isOpen) {
    return context.report({ code: "invalid-union", messageId: "closedOpen", target: site.target });
  }
  for (const inner of isClosed || isOpen ? [] : getClosedSources(members)) {
    const format = { type: formatTypeName(context, inner) };
    context.report({ code: "no-effect", messageId: "closed", format, target: site.target });
  }
  for (const inner of new Set(members.flatMap(({ sources }) => sources))) {
    context.decorators.track(inner);
    context.decorators.takeAll(inner, "inline", "closed", "doc");
  }

  const named = members.filter(({ type }) => !isUnknown(type));
  const refs = named.map((member) => createMemberRef(context, member));
  if (!refs.every((ref) => ref !== undefined)) return undefined;
  const schema: UnionSchema = { type: "union", refs: [...new Set(refs)] };
  if (isClosed) schema.closed = true;
  if (named.some(({ type }) => context.declarations.get(type)?.exactRef !== undefined)) {
    context.origins.setVerbatim(schema, "refs", site.target);
  }
  return schema;
}

function createMemberRef(context: Context, { type, target }: UnionMember): string | undefined {
  const declaration = context.declarations.get(type);
  if (declaration) return createRef(context, declaration, target);
  if (reportOutsideLexicon(context, type, target)) return undefined;
  if (type.kind === "Namespace" || type.kind === "Enum")
    return reportUnsupportedType(context, type, target);

  const report = {
    code: "invalid-union",
    format: { type: formatTypeName(context, type) },
  } as const;
  const isObjectLike = type.kind === "Model" && !type.indexer;
  if (isObjectLike) return context.report({ ...report, messageId: "notDef", target });
  return context.report({ ...report, messageId: "mixed", target });
}
