import type { Union } from "@typespec/compiler";
import { SyntaxKind } from "@typespec/compiler/ast";
import { setKey } from "../../common/json.js";
import { fullRef } from "../../lexicon/refs.js";
import { isValueSchema, type Field } from "../../lexicon/types.js";
import { addDecorator, addStringMember } from "../../library/quick-fixes.js";
import { annotate } from "../annotations/annotate.js";
import type { Context, Site } from "../context.js";
import { nameOfType } from "../declarations/kinds.js";
import { refuseIfHomeless, writeOut } from "./fields.js";
import type { Member } from "./union-members.js";

type Literal = string | number | boolean;

/** A member as a schema: a scalar as itself, a literal or a token as a constant. */
interface Option {
  member: Member;
  schema: Field;
  value?: Literal;
}

/** A union of literals, tokens and scalars: known values, an enum, or just the scalar. */
export function lowerValueUnion(
  context: Context,
  union: Union,
  members: Member[],
  site: Site,
  isClosed: boolean,
): Field | undefined {
  const options = members.map((member) => toOption(context, member));
  if (!options.every((option) => option !== undefined)) return undefined;
  const schema = commonSchema(context, options, site);
  if (!schema) return undefined;

  const values = valuesOf(options);
  const hasBase = options.some(({ value }) => value === undefined);
  if (schema.type === "boolean") {
    if (new Set(values).size === 1 && (isClosed || !hasBase)) setKey(schema, "const", values[0]);
  } else if (isClosed && isValueSchema(schema)) {
    setKey(schema, "enum", values);
  } else if (!hasBase) {
    return refuseUndecided(context, union, schema, site);
  } else if (values.length && schema.type === "string") {
    setKey(schema, "knownValues", values);
  } else if (values.length) {
    context.report({ code: "no-effect", messageId: "integers", target: site.target });
  }
  return schema;
}

function toOption(context: Context, member: Member): Option | undefined {
  const { type, target } = member;
  if (type.kind === "Model") {
    const token = context.declarations.get(type);
    if (token) {
      return { member, schema: { type: "string" }, value: token.exactRef ?? fullRef(token) };
    }
    if (refuseIfHomeless(context, type, target)) return undefined;
    const format = { type: nameOfType(context, type) };
    return context.report({ code: "invalid-union", messageId: "notDef", format, target });
  }
  if (type.kind === "String") return { member, schema: { type: "string" }, value: type.value };
  const schema = writeOut(context, type, { target });
  if (!schema || type.kind === "Scalar" || !isValueSchema(schema))
    return schema && { member, schema };
  return { member, schema, value: schema.const };
}

/** A value that two inner unions share counts once. One written twice stays, as JSON may have it. */
function valuesOf(options: Option[]): Literal[] {
  const firstSource = new Map<Literal, object | undefined>();
  return options.flatMap(({ value, member }) => {
    if (value === undefined) return [];
    if (!firstSource.has(value)) firstSource.set(value, member.via[0]);
    return firstSource.get(value) === member.via[0] ? [value] : [];
  });
}

/** The one schema that all the members have, with the limits of the unions they came from. */
function commonSchema(context: Context, options: Option[], site: Site): Field | undefined {
  const bases = options.filter(({ value }) => value === undefined);
  for (const { member, schema } of bases) {
    for (const inner of member.via) annotate(context, schema, inner);
    // An inner union's description is of its own values, not of the longer list.
    if (member.via.length) delete schema.description;
  }
  for (const inner of new Set(options.flatMap(({ member }) => member.via))) {
    if (context.declarations.has(inner)) continue;
    context.decorators.see(inner);
    context.decorators.takeAll(inner, "inline", "closed", "doc");
  }

  const first = bases[0] ?? options[0];
  if (!first) return undefined;
  const constraints = ({ schema }: Option): string =>
    JSON.stringify(Object.entries({ ...schema, description: 0 }).sort());
  const odd =
    options.find(({ schema }) => schema.type !== first.schema.type) ??
    bases.find((base) => constraints(base) !== constraints(first));
  if (!odd) return bases.length ? first.schema : ({ type: first.schema.type } as Field);

  const formats = bases.map(({ schema }) => (schema.type === "string" ? schema.format : undefined));
  if (
    formats.length > 1 &&
    formats.every((format) => /^(did|handle|at-identifier)$/.test(format ?? "")) &&
    new Set(formats).size > 1
  ) {
    return context.report({ code: "invalid-union", messageId: "account", target: site.target });
  }
  const nameOf = ({ member }: Option): string => nameOfType(context, member.via[0] ?? member.type);
  const format = { first: nameOf(first), second: nameOf(odd) };
  return context.report({ code: "invalid-union", messageId: "kinds", format, target: site.target });
}

function refuseUndecided(context: Context, union: Union, schema: Field, site: Site): undefined {
  const { node } = union;
  const isDeclared = node?.kind === SyntaxKind.UnionStatement;
  const target = isDeclared ? union : (node ?? site.target);
  const close = isDeclared ? [addDecorator(node, "closed")] : [];
  if (schema.type === "integer") {
    return context.report({
      code: "open-or-closed",
      messageId: "integer",
      target,
      codefixes: close,
    });
  }
  const codefixes = node ? [addStringMember(node), ...close] : [];
  return context.report({ code: "open-or-closed", target, codefixes });
}
