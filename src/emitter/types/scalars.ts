import type { Scalar } from "@typespec/compiler";
import type { Primitive, StringFormat } from "../../lexicon/types.js";
import { FORMAT_SCALARS } from "../../library/names.js";
import { annotate } from "../annotations/annotate.js";
import type { Context, Site } from "../context.js";

const formatted = (format: StringFormat): Primitive => ({ type: "string", format });

const PRIMITIVES = new Map<string, Primitive>([
  ["string", { type: "string" }],
  ["boolean", { type: "boolean" }],
  ["bytes", { type: "bytes" }],
  ["cidLink", { type: "cid-link" }],
  ["url", formatted("uri")],
  ["utcDateTime", formatted("datetime")],
  ["offsetDateTime", formatted("datetime")],
  ...Object.entries(FORMAT_SCALARS).map(
    ([format, name]) => [name, formatted(format as StringFormat)] as const,
  ),
]);

/** The nearest scalar that the compiler or this library declares. */
export function builtInBase(context: Context, scalar: Scalar | undefined): Scalar | undefined {
  let each = scalar;
  while (each && !context.isBuiltIn(each.node)) each = each.baseScalar;
  return each;
}

export function primitiveFor(builtIn: Scalar | undefined): Primitive | undefined {
  const name = builtIn?.name ?? "";
  if (/^(u?int\d+|safeint|integer|numeric)$/.test(name)) return { type: "integer" };
  const primitive = PRIMITIVES.get(name);
  return primitive && { ...primitive };
}

export function lowerScalar(context: Context, scalar: Scalar, site: Site): Primitive | undefined {
  const base = builtInBase(context, scalar);
  const schema = primitiveFor(base);
  if (!schema) return refuse(context, base, scalar, site);
  if (base?.name === "numeric") context.report({ code: "numeric-as-integer", target: site.target });

  const lineage: Scalar[] = [];
  for (let each: Scalar | undefined = scalar; each && each !== base; each = each.baseScalar) {
    lineage.unshift(each);
  }
  for (const each of lineage) annotate(context, schema, each);
  return schema;
}

function refuse(context: Context, base: Scalar | undefined, scalar: Scalar, site: Site): undefined {
  const report = { code: "unsupported-type", format: { type: scalar.name }, ...site } as const;
  if (!base) return context.report({ ...report, messageId: "scalar" });
  if (/^(float|decimal)/.test(base.name)) return context.report({ ...report, messageId: "float" });
  if (/date|time|duration/i.test(base.name))
    return context.report({ ...report, messageId: "time" });
  return context.report(report);
}
