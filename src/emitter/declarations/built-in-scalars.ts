import type { Scalar } from "@typespec/compiler";
import type { Primitive, StringFormat } from "../../lexicon/types.js";
import { FORMAT_SCALARS, PRIMITIVE_SCALARS } from "../../library/library-names.js";
import type { Context } from "../lowering-context.js";

const stringWithFormat = (format: StringFormat): Primitive => ({ type: "string", format });

const PRIMITIVES = new Map<string, Primitive>([
  ...Object.entries(PRIMITIVE_SCALARS).map(
    ([type, name]) => [name, { type } as Primitive] as const,
  ),
  ["url", stringWithFormat("uri")],
  ["utcDateTime", stringWithFormat("datetime")],
  ["offsetDateTime", stringWithFormat("datetime")],
  ...Object.entries(FORMAT_SCALARS).map(
    ([format, name]) => [name, stringWithFormat(format as StringFormat)] as const,
  ),
]);

/** The nearest scalar that the compiler or this library declares. */
export function findBuiltInBase(context: Context, scalar: Scalar | undefined): Scalar | undefined {
  let each = scalar;
  while (each && !context.isBuiltIn(each.node)) each = each.baseScalar;
  return each;
}

export function createPrimitiveSchema(builtIn: Scalar | undefined): Primitive | undefined {
  const name = builtIn?.name ?? "";
  if (/^(u?int\d+|safeint|integer|numeric)$/.test(name)) return { type: "integer" };
  const primitive = PRIMITIVES.get(name);
  return primitive && { ...primitive };
}
