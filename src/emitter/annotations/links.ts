import { getFormat, type DiagnosticTarget, type Type } from "@typespec/compiler";
import { withArticle } from "../../common/text.js";
import { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isLink, targetsStatedIn, withoutTargets, withTargets } from "../../lexicon/links.js";
import { fullRef, isNsid } from "../../lexicon/refs.js";
import type { Field, LexiconDocument } from "../../lexicon/types.js";
import type { Context } from "../context.js";
import { kindOf, nameOfType } from "../declarations/kinds.js";
import { builtInBase } from "../declarations/primitives.js";
import type { Decorated } from "./ledger.js";
import { listed, type Listed } from "./lists.js";

export function collectLinks(context: Context, schema: Field, type: Decorated): void {
  const applications = context.decorators.takeAll(type, "pointsTo");
  if (applications.length === 0) return;
  const target = applications[0]?.node ?? type;
  const named = applications
    .flatMap(({ args }) => args)
    .flatMap(({ value, node }): Listed[] =>
      value.entityKind === "Type" ? listed(value, node) : [],
    );
  if (named.length === 0) refuse(context, "An empty list", target);
  const targets = named.flatMap(
    (each) => recordNamedBy(context, each.type, each.node ?? target) ?? [],
  );
  if (targets.length > 0)
    context.links.set(schema, { targets: [...new Set(targets)], nsid: context.nsid, target });
}

function recordNamedBy(context: Context, type: Type, target: DiagnosticTarget): string | undefined {
  if (type.kind === "String" && isNsid(type.value)) return type.value;
  const name = nameOfType(context, type);
  if (type.kind === "Namespace")
    return context.report({
      code: "not-emitted",
      messageId: "namespace",
      format: { type: name },
      target,
    });
  const declaration = context.declarations.get(type);
  const isRecord =
    declaration?.name === "main" && (kindOf(context, declaration.type) ?? "record") === "record";
  return isRecord ? declaration.nsid : refuse(context, name, target);
}

function refuse(context: Context, type: string, target: DiagnosticTarget): undefined {
  return context.report({ code: "invalid-link", format: { type }, target });
}

/** This comes last, since a tag may yet replace a description, and a ref may lead to a later def. */
export function applyLinks(context: Context, documents: LexiconDocument[]): void {
  if (context.links.size === 0) return;
  const index = new LexiconIndex(documents);
  const atUris = new Set(
    [...context.declarations.values()]
      .filter(({ type }) => isAtUriScalar(context, type))
      .map(fullRef),
  );
  const isLinkDef = (ref: string): boolean => {
    const found = index.resolve(ref);
    return found ? isLink(found.def, found.nsid, (inner) => atUris.has(inner)) : atUris.has(ref);
  };
  for (const [schema, { targets, nsid, target }] of context.links) {
    if (!isLink(schema, nsid, isLinkDef)) {
      const actual =
        schema.type === "array"
          ? "a list of something else"
          : schema.type === "ref"
            ? `the def ${schema.ref}`
            : withArticle(schema.type);
      context.report({ code: "no-effect", messageId: "notLink", format: { actual }, target });
      continue;
    }
    const stated = targetsStatedIn(schema.description).join();
    if (stated && stated !== targets.join())
      context.report({ code: "no-effect", messageId: "secondLink", target });
    schema.description = withTargets(
      withoutTargets(schema.description) ?? schema.description,
      targets,
    );
    context.origins.setKey(schema, "description", target);
  }
}

function isAtUriScalar(context: Context, type: Type): boolean {
  if (type.kind !== "Scalar") return false;
  return (
    builtInBase(context, type)?.name === "atUri" || getFormat(context.program, type) === "at-uri"
  );
}
