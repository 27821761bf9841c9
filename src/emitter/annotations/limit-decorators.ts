import {
  getMaxItemsAsNumeric,
  getMaxLengthAsNumeric,
  getMaxValueAsNumeric,
  getMaxValueExclusiveAsNumeric,
  getMinItemsAsNumeric,
  getMinLengthAsNumeric,
  getMinValueAsNumeric,
  getMinValueExclusiveAsNumeric,
  type DiagnosticTarget,
  type Numeric,
  type Program,
  type Type,
} from "@typespec/compiler";
import { setKey } from "../../common/json.js";
import { withArticle } from "../../common/text.js";
import type { Field } from "../../lexicon/types.js";
import type { Context } from "../lowering-context.js";
import {
  isBuiltInDecorator,
  toNumber,
  type Decorated,
  type DecoratorName,
} from "./decorator-usage.js";

interface Limit {
  decorator: DecoratorName;
  appliesTo: Field["type"];
  key: string;
  /** Reads the value of a compiler decorator, which other decorators may also have called. */
  read?: (program: Program, type: Type) => Numeric | undefined;
  /** Converts the value to the equivalent inclusive integer bound. */
  round?: (value: number) => number;
}

// prettier-ignore
const LIMITS: Limit[] = [
  { decorator: "minLength", appliesTo: "string", key: "minLength", read: getMinLengthAsNumeric },
  { decorator: "maxLength", appliesTo: "string", key: "maxLength", read: getMaxLengthAsNumeric },
  { decorator: "minGraphemes", appliesTo: "string", key: "minGraphemes" },
  { decorator: "maxGraphemes", appliesTo: "string", key: "maxGraphemes" },
  { decorator: "minItems", appliesTo: "array", key: "minLength", read: getMinItemsAsNumeric },
  { decorator: "maxItems", appliesTo: "array", key: "maxLength", read: getMaxItemsAsNumeric },
  { decorator: "minBytes", appliesTo: "bytes", key: "minLength" },
  { decorator: "maxBytes", appliesTo: "bytes", key: "maxLength" },
  { decorator: "minValue", appliesTo: "integer", key: "minimum", read: getMinValueAsNumeric, round: Math.ceil },
  { decorator: "maxValue", appliesTo: "integer", key: "maximum", read: getMaxValueAsNumeric, round: Math.floor },
  { decorator: "minValueExclusive", appliesTo: "integer", key: "minimum", read: getMinValueExclusiveAsNumeric, round: (n) => Math.floor(n) + 1 },
  { decorator: "maxValueExclusive", appliesTo: "integer", key: "maximum", read: getMaxValueExclusiveAsNumeric, round: (n) => Math.ceil(n) - 1 },
];

const WRONG_TYPE_ADVICE: Partial<Record<Field["type"], string>> = {
  string: "A string takes @maxLength, in UTF-8 bytes, and @maxGraphemes.",
  bytes: "Bytes take @minBytes and @maxBytes.",
  array: "An array takes @maxItems; to limit its items, declare a scalar for them.",
  blob: "A blob's size is the second argument of Blob.",
  ref: "Put it on the def that is referred to, or mark that @inline.",
};

export function applyLimits(context: Context, schema: Field, type: Decorated): void {
  const mayBeSetByOthers = type.decorators.some((each) => each.node && !isBuiltInDecorator(each));
  const candidates = mayBeSetByOthers ? LIMITS : getDeclaredLimits(type);
  for (const { decorator, appliesTo, key, read, round } of candidates) {
    const application = context.decorators.take(type, decorator);
    if (!application && !mayBeSetByOthers) continue;
    const value = toNumber(read ? read(context.program, type) : application?.args[0]?.jsValue);
    if (!application && value === undefined) continue;

    const target = application?.node ?? type;
    if (schema.type !== appliesTo || value === undefined) {
      reportWrongType(context, `@${decorator}`, appliesTo, schema, target);
      continue;
    }
    const limit = round?.(value) ?? value;
    if (!checkSafeInteger(context, limit, target)) continue;
    // Adding zero turns the -0 that rounding can give into 0.
    setKey(schema, key, limit + 0);
    context.origins.setKey(schema, key, target);
  }
}

function getDeclaredLimits({ decorators }: Decorated): Limit[] {
  const names = decorators.map(({ definition }) => definition?.name.slice(1));
  return LIMITS.filter(({ decorator }) => names.includes(decorator));
}

export function checkSafeInteger(
  context: Context,
  value: number,
  target: DiagnosticTarget,
): boolean {
  if (Number.isSafeInteger(value)) return true;
  const format = { type: Number.isNaN(value) ? "This" : String(value) };
  context.report({ code: "unsupported-type", messageId: "number", format, target });
  return false;
}

export function reportWrongType(
  context: Context,
  what: string,
  expected: Field["type"],
  schema: Field,
  target: DiagnosticTarget,
): void {
  const advice = WRONG_TYPE_ADVICE[schema.type] ?? "Remove it.";
  const format = {
    what,
    wanted: withArticle(expected),
    actual: withArticle(schema.type),
    remedy: advice,
  };
  context.report({ code: "no-effect", messageId: "wrongType", format, target });
}
