import type { Scalar } from "@typespec/compiler";
import { own } from "../../common/json.js";
import type { Primitive } from "../../lexicon/types.js";
import { annotate } from "../annotations/annotate.js";
import type { Context, Site } from "../context.js";
import { builtInBase, primitiveFor } from "../declarations/primitives.js";

/** The ranges that people rely on. A 32-bit or wider one is just what they call an integer. */
const RANGES: Record<string, { minimum: number; maximum?: number }> = {
  int8: { minimum: -128, maximum: 127 },
  int16: { minimum: -32768, maximum: 32767 },
  uint8: { minimum: 0, maximum: 255 },
  uint16: { minimum: 0, maximum: 65535 },
  uint32: { minimum: 0 },
  uint64: { minimum: 0 },
};

/** Writing the range in would change what published lexicons accept, so the author is asked to. */
export function reportUnsaidRanges(context: Context): void {
  for (const { schema, scalar, target } of context.sized) {
    const { minimum = -Infinity, maximum = Infinity } = own(RANGES, scalar.name) ?? {};
    const limits = [
      ...((schema.minimum ?? -Infinity) < minimum ? [`@minValue(${minimum})`] : []),
      ...((schema.maximum ?? Infinity) > maximum ? [`@maxValue(${maximum})`] : []),
    ];
    if (limits.length === 0 || schema.enum || schema.const !== undefined) continue;
    const format = { type: scalar.name, limits: limits.join(" and ") };
    context.report({ code: "no-effect", messageId: "range", format, target });
  }
}

export function lowerScalar(context: Context, scalar: Scalar, site: Site): Primitive | undefined {
  const base = builtInBase(context, scalar);
  const schema = primitiveFor(base);
  if (!schema) return refuse(context, base, scalar, site);
  if (base?.name === "numeric") context.report({ code: "numeric-as-integer", target: site.target });

  if (base && schema.type === "integer" && own(RANGES, base.name))
    context.sized.push({ schema, scalar: base, target: site.target });

  if (scalar === base) return schema;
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
