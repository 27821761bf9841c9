import type { Scalar } from "@typespec/compiler";
import { getOwn } from "../../common/json.js";
import type { Primitive } from "../../lexicon/types.js";
import { applyAnnotations } from "../annotations/apply-annotations.js";
import { createPrimitiveSchema, findBuiltInBase } from "../declarations/built-in-scalars.js";
import type { Context, UseSite } from "../lowering-context.js";

/** The ranges that authors rely on. By int32 or int64 they usually just mean an integer. */
const RANGES: Record<string, { minimum: number; maximum?: number }> = {
  int8: { minimum: -128, maximum: 127 },
  int16: { minimum: -32768, maximum: 32767 },
  uint8: { minimum: 0, maximum: 255 },
  uint16: { minimum: 0, maximum: 65535 },
  uint32: { minimum: 0 },
  uint64: { minimum: 0 },
};

/** Adding the range would change what published lexicons accept, so the author is asked to add it. */
export function reportImplicitRanges(context: Context): void {
  for (const { schema, scalar, target } of context.sizedIntegers) {
    const { minimum = -Infinity, maximum = Infinity } = getOwn(RANGES, scalar.name) ?? {};
    const limits: string[] = [];
    if ((schema.minimum ?? -Infinity) < minimum) limits.push(`@minValue(${minimum})`);
    if ((schema.maximum ?? Infinity) > maximum) limits.push(`@maxValue(${maximum})`);
    if (limits.length === 0 || schema.enum || schema.const !== undefined) continue;
    const format = { type: scalar.name, limits: limits.join(" and ") };
    context.report({ code: "no-effect", messageId: "range", format, target });
  }
}

export function lowerScalar(
  context: Context,
  scalar: Scalar,
  site: UseSite,
): Primitive | undefined {
  const base = findBuiltInBase(context, scalar);
  const schema = createPrimitiveSchema(base);
  if (!schema) return reportUnsupportedScalar(context, base, scalar, site);
  if (base?.name === "numeric") context.report({ code: "numeric-as-integer", target: site.target });

  if (base && schema.type === "integer" && getOwn(RANGES, base.name))
    context.sizedIntegers.push({ schema, scalar: base, target: site.target });

  if (scalar === base) return schema;
  const chain: Scalar[] = [];
  for (let each: Scalar | undefined = scalar; each && each !== base; each = each.baseScalar) {
    chain.unshift(each);
  }
  for (const each of chain) applyAnnotations(context, schema, each);
  return schema;
}

function reportUnsupportedScalar(
  context: Context,
  base: Scalar | undefined,
  scalar: Scalar,
  site: UseSite,
): undefined {
  const report = { code: "unsupported-type", format: { type: scalar.name }, ...site } as const;
  if (!base) return context.report({ ...report, messageId: "scalar" });
  if (/^(float|decimal)/.test(base.name)) return context.report({ ...report, messageId: "float" });
  if (/date|time|duration/i.test(base.name))
    return context.report({ ...report, messageId: "time" });
  return context.report(report);
}
