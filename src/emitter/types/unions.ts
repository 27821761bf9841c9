import type { Union } from "@typespec/compiler";
import type { Field, UnionSchema } from "../../lexicon/types.js";
import { annotate } from "../annotations/annotate.js";
import type { Context, Site } from "../context.js";
import { isToken, nameOfType } from "../declarations/kinds.js";
import { lowerType, refTo, refuseIfHomeless, refuseType } from "./fields.js";
import { closedSources, isUnknown, membersOf, type Member, type Members } from "./union-members.js";
import { lowerValueUnion } from "./value-unions.js";

export function lowerUnion(context: Context, union: Union, site: Site): Field | undefined {
  context.decorators.take(union, "inline");
  const isClosed = context.decorators.take(union, "closed") !== undefined;
  const direct = membersOf(context, union, site, () => false);
  const [only, second] = direct.members;

  let schema: Field | undefined;
  if (direct.hasNull && !direct.hasNever && !isClosed && only && !second) {
    // `T | null` is just T, which stays a ref or a closed union if it is one.
    acceptNull(context, site);
    schema = lowerType(context, only.type, site);
  } else {
    schema = lowerMembers(context, union, site, isClosed);
  }
  if (schema && !union.expression) annotate(context, schema, union);
  return schema;
}

function acceptNull(context: Context, site: Site): void {
  if (site.onNull) site.onNull();
  else context.report({ code: "misplaced-null", target: site.target });
}

function lowerMembers(
  context: Context,
  union: Union,
  site: Site,
  isClosed: boolean,
): Field | undefined {
  // Beside a model, a string def is a ref. Among values, it adds its own to the list.
  const found = membersOf(context, union, site, (inner) => !context.declarations.has(inner));
  if (found.hasNull) acceptNull(context, site);
  if (holdsModels(context, found)) return lowerRefUnion(context, found, site, isClosed);
  const { members, isIncomplete } = membersOf(context, union, site, () => true);
  // Without the missing members, the union could wrongly look empty, or neither open nor closed.
  if (isIncomplete) return undefined;
  if (found.members.length === 0) {
    return context.report({ code: "invalid-union", messageId: "empty", target: site.target });
  }
  return lowerValueUnion(context, union, members, site, isClosed);
}

function holdsModels(context: Context, { members, hasNever }: Members): boolean {
  const isModel = ({ type }: Member): boolean =>
    isUnknown(type) || (type.kind === "Model" && !isToken(type));
  if (members.some(isModel)) return true;
  return hasNever && members.every(({ type }) => context.declarations.has(type));
}

function lowerRefUnion(
  context: Context,
  { members, hasNever }: Members,
  site: Site,
  isClosed: boolean,
): UnionSchema | undefined {
  const isOpen = hasNever || members.some(({ type }) => isUnknown(type));
  if (isClosed && isOpen) {
    return context.report({ code: "invalid-union", messageId: "closedOpen", target: site.target });
  }
  for (const inner of isClosed || isOpen ? [] : closedSources(members)) {
    const format = { type: nameOfType(context, inner) };
    context.report({ code: "no-effect", messageId: "closed", format, target: site.target });
  }
  for (const inner of new Set(members.flatMap(({ via }) => via))) {
    context.decorators.see(inner);
    context.decorators.takeAll(inner, "inline", "closed", "doc");
  }

  const named = members.filter(({ type }) => !isUnknown(type));
  const refs = named.map((member) => refOfMember(context, member));
  if (!refs.every((ref) => ref !== undefined)) return undefined;
  const schema: UnionSchema = { type: "union", refs: [...new Set(refs)] };
  if (isClosed) schema.closed = true;
  if (named.some(({ type }) => context.declarations.get(type)?.exactRef !== undefined)) {
    context.origins.setVerbatim(schema, "refs", site.target);
  }
  return schema;
}

function refOfMember(context: Context, { type, target }: Member): string | undefined {
  const declaration = context.declarations.get(type);
  if (declaration) return refTo(context, declaration, target);
  if (refuseIfHomeless(context, type, target)) return undefined;
  if (type.kind === "Namespace" || type.kind === "Enum") return refuseType(context, type, target);

  const report = { code: "invalid-union", format: { type: nameOfType(context, type) } } as const;
  const isObjectLike = type.kind === "Model" && !type.indexer;
  if (isObjectLike) return context.report({ ...report, messageId: "notDef", target });
  return context.report({ ...report, messageId: "mixed", target });
}
