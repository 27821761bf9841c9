import type { Union } from "@typespec/compiler";
import { SyntaxKind } from "@typespec/compiler/ast";
import { setKey } from "../../common/json.js";
import { formatRef } from "../../lexicon/refs.js";
import { isValueSchema, type Field } from "../../lexicon/types.js";
import { addDecorator, addStringMember } from "../../library/quick-fixes.js";
import { applyAnnotations } from "../annotations/apply-annotations.js";
import { formatTypeName } from "../declarations/classify-types.js";
import type { Context, UseSite } from "../lowering-context.js";
import { lowerInline, reportOutsideLexicon } from "./lower-type.js";
import type { UnionMember } from "./union-members.js";

type Literal = string | number | boolean;

/** A union member's schema. A literal or a token also has a value. */
interface LoweredMember {
  member: UnionMember;
  schema: Field;
  value?: Literal;
}

/** Lowers a union of literals, tokens and scalars to known values, an enum or a plain scalar. */
export function lowerValueUnion(
  context: Context,
  union: Union,
  members: UnionMember[],
  site: UseSite,
  isClosed: boolean,
): Field | undefined {
  const loweredMembers = members.map((member) => lowerMember(context, member));
  if (!loweredMembers.every((lowered) => lowered !== undefined)) return undefined;
  const schema = findCommonSchema(context, loweredMembers, site);
  if (!schema) return undefined;

  const values = collectValues(loweredMembers);
  const hasBase = loweredMembers.some(({ value }) => value === undefined);
  if (schema.type === "boolean") {
    if (new Set(values).size === 1 && (isClosed || !hasBase)) setKey(schema, "const", values[0]);
  } else if (isClosed && isValueSchema(schema)) {
    setKey(schema, "enum", values);
  } else if (!hasBase) {
    return reportOpenOrClosed(context, union, schema, site);
  } else if (values.length && schema.type === "string") {
    setKey(schema, "knownValues", values);
  } else if (values.length) {
    context.report({ code: "no-effect", messageId: "integers", target: site.target });
  }
  return schema;
}

function lowerMember(context: Context, member: UnionMember): LoweredMember | undefined {
  const { type, target } = member;
  if (type.kind === "Model") {
    const token = context.declarations.get(type);
    if (token) {
      return { member, schema: { type: "string" }, value: token.exactRef ?? formatRef(token) };
    }
    if (reportOutsideLexicon(context, type, target)) return undefined;
    const format = { type: formatTypeName(context, type) };
    return context.report({ code: "invalid-union", messageId: "notDef", format, target });
  }
  if (type.kind === "String") return { member, schema: { type: "string" }, value: type.value };
  const schema = lowerInline(context, type, { target });
  if (!schema || type.kind === "Scalar" || !isValueSchema(schema))
    return schema && { member, schema };
  return { member, schema, value: schema.const };
}

/**
 * A value that two inner unions share counts once. One repeated in a union stays, as JSON may
 * repeat it.
 */
function collectValues(loweredMembers: LoweredMember[]): Literal[] {
  const firstSource = new Map<Literal, object | undefined>();
  return loweredMembers.flatMap(({ value, member }) => {
    if (value === undefined) return [];
    if (!firstSource.has(value)) firstSource.set(value, member.sources[0]);
    return firstSource.get(value) === member.sources[0] ? [value] : [];
  });
}

/** Finds the schema that all the members share, with the limits of the unions they came from. */
function findCommonSchema(
  context: Context,
  loweredMembers: LoweredMember[],
  site: UseSite,
): Field | undefined {
  const bases = loweredMembers.filter(({ value }) => value === undefined);
  for (const { member, schema } of bases) {
    for (const inner of member.sources) applyAnnotations(context, schema, inner);
    // An inner union's description covers only its own values, not the combined list.
    if (member.sources.length) delete schema.description;
  }
  for (const inner of new Set(loweredMembers.flatMap(({ member }) => member.sources))) {
    if (context.declarations.has(inner)) continue;
    context.decorators.track(inner);
    context.decorators.takeAll(inner, "inline", "closed", "doc");
  }

  const first = bases[0] ?? loweredMembers[0];
  if (!first) return undefined;
  const getConstraints = ({ schema }: LoweredMember): string =>
    JSON.stringify(Object.entries({ ...schema, description: 0 }).sort());
  const mismatch =
    loweredMembers.find(({ schema }) => schema.type !== first.schema.type) ??
    bases.find((base) => getConstraints(base) !== getConstraints(first));
  if (!mismatch) return bases.length ? first.schema : ({ type: first.schema.type } as Field);

  const formats = bases.map(({ schema }) => (schema.type === "string" ? schema.format : undefined));
  const areAccountFormats = formats.every((each) =>
    /^(did|handle|at-identifier)$/.test(each ?? ""),
  );
  if (areAccountFormats && new Set(formats).size > 1) {
    return context.report({ code: "invalid-union", messageId: "account", target: site.target });
  }
  const getName = ({ member }: LoweredMember): string =>
    formatTypeName(context, member.sources[0] ?? member.type);
  const format = { first: getName(first), second: getName(mismatch) };
  return context.report({ code: "invalid-union", messageId: "kinds", format, target: site.target });
}

function reportOpenOrClosed(
  context: Context,
  union: Union,
  schema: Field,
  site: UseSite,
): undefined {
  const { node } = union;
  const isDeclared = node?.kind === SyntaxKind.UnionStatement;
  const target = isDeclared ? union : (node ?? site.target);
  const closeFixes = isDeclared ? [addDecorator(node, "closed")] : [];
  if (schema.type === "integer") {
    return context.report({
      code: "open-or-closed",
      messageId: "integer",
      target,
      codefixes: closeFixes,
    });
  }
  const codefixes = node ? [addStringMember(node), ...closeFixes] : [];
  return context.report({ code: "open-or-closed", target, codefixes });
}
