import { getFormat, type DiagnosticTarget, type Type } from "@typespec/compiler";
import { withArticle } from "../../common/text.js";
import {
  appendLinkTargets,
  findLinkDefs,
  isLink,
  parseLinkTargets,
  stripLinkTargets,
} from "../../lexicon/link-descriptions.js";
import { formatRef, isNsid } from "../../lexicon/refs.js";
import type { Field, LexiconDocument } from "../../lexicon/types.js";
import { findBuiltInBase } from "../declarations/built-in-scalars.js";
import { formatTypeName, getDefKind } from "../declarations/classify-types.js";
import type { Context } from "../lowering-context.js";
import { reportUnsupportedType } from "../types/lower-type.js";
import type { Decorated } from "./decorator-usage.js";
import { getTypeArguments } from "./type-list-arguments.js";

export function collectLinks(context: Context, schema: Field, type: Decorated): void {
  const applications = context.decorators.takeAll(type, "pointsTo");
  if (applications.length === 0) return;
  const target = applications[0]?.node ?? type;
  const items = getTypeArguments(applications);
  if (items.length === 0) reportInvalidLink(context, "An empty list", target);
  const targets = items.flatMap(
    (each) => resolveRecordNsid(context, each.type, each.node ?? target) ?? [],
  );
  if (targets.length > 0)
    context.links.set(schema, { targets: [...new Set(targets)], nsid: context.nsid, target });
}

function resolveRecordNsid(
  context: Context,
  type: Type,
  target: DiagnosticTarget,
): string | undefined {
  if (type.kind === "String" && isNsid(type.value)) return type.value;
  const name = formatTypeName(context, type);
  if (type.kind === "Namespace") return reportUnsupportedType(context, type, target);
  const declaration = context.declarations.get(type);
  const isRecord =
    declaration?.name === "main" &&
    (getDefKind(context, declaration.type) ?? "record") === "record";
  return isRecord ? declaration.nsid : reportInvalidLink(context, name, target);
}

function reportInvalidLink(context: Context, type: string, target: DiagnosticTarget): undefined {
  return context.report({ code: "invalid-link", format: { type }, target });
}

/** This runs last, since a tag may still replace a description, and a ref may point to a later def. */
export function applyLinks(context: Context, documents: LexiconDocument[]): void {
  if (context.links.size === 0) return;
  const scalars = [...context.declarations.values()].filter(({ type }) =>
    isAtUriScalar(context, type),
  );
  const linkDefs = new Set([...findLinkDefs(documents), ...scalars.map(formatRef)]);
  for (const [schema, { targets, nsid, target }] of context.links) {
    if (!isLink(schema, nsid, (ref) => linkDefs.has(ref))) {
      const actual = describeSchema(schema);
      context.report({ code: "no-effect", messageId: "notLink", format: { actual }, target });
      continue;
    }
    const stated = parseLinkTargets(schema.description).join();
    if (stated && stated !== targets.join())
      context.report({ code: "no-effect", messageId: "secondLink", target });
    schema.description = appendLinkTargets(
      stripLinkTargets(schema.description) ?? schema.description,
      targets,
    );
    context.origins.setKey(schema, "description", target);
  }
}

function isAtUriScalar(context: Context, type: Type): boolean {
  if (type.kind !== "Scalar") return false;
  return (
    findBuiltInBase(context, type)?.name === "atUri" ||
    getFormat(context.program, type) === "at-uri"
  );
}

function describeSchema(schema: Field): string {
  if (schema.type === "array") return "a list of something else";
  if (schema.type === "ref") return `the def ${schema.ref}`;
  return schema.type === "string"
    ? `a ${schema.format ?? "plain string"}`
    : withArticle(schema.type);
}
