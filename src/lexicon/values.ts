import { hasFormat } from "./formats.js";
import type { IntegerSchema, StringSchema, ValueSchema } from "./types.js";

/** Why a schema's limits or format reject a value, as the end of a sentence. */
export function whyRejected(schema: ValueSchema, value: unknown): string | undefined {
  if (schema.type === "string" && typeof value === "string") return whyBadString(schema, value);
  if (schema.type === "integer" && typeof value === "number") return whyBadInteger(schema, value);
  return undefined;
}

function whyBadInteger({ minimum, maximum }: IntegerSchema, value: number): string | undefined {
  if (minimum !== undefined && value < minimum) return `is below the minimum of ${minimum}`;
  if (maximum !== undefined && value > maximum) return `is above the maximum of ${maximum}`;
  return undefined;
}

function whyBadString(schema: StringSchema, value: string): string | undefined {
  if (schema.format && !hasFormat(value, schema.format)) return `is not a valid ${schema.format}`;
  return (
    whyBadLength(schema.minLength, schema.maxLength, "UTF-8 bytes", () => countBytes(value)) ??
    whyBadLength(schema.minGraphemes, schema.maxGraphemes, "graphemes", () => countGraphemes(value))
  );
}

function whyBadLength(
  min: number | undefined,
  max: number | undefined,
  unit: string,
  measure: () => number,
): string | undefined {
  if (min === undefined && max === undefined) return undefined;
  const length = measure();
  if (min !== undefined && length < min) return `has ${length} ${unit}, and needs at least ${min}`;
  if (max !== undefined && length > max)
    return `has ${length} ${unit}, and may have at most ${max}`;
  return undefined;
}

/** Half of a surrogate pair counts as the three bytes that take its place. */
export function countBytes(text: string): number {
  let bytes = text.length;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit < 0x80) continue;
    bytes += unit < 0x800 ? 1 : 2;
    if (unit >> 10 === 0x36 && text.charCodeAt(index + 1) >> 10 === 0x37) index++;
  }
  return bytes;
}

let segmenter: Intl.Segmenter | undefined;

/** @param most Counting stops past this, since it is slow on long text. */
export function countGraphemes(text: string, most = Infinity): number {
  // The first segmenter takes milliseconds to make, and printable ASCII needs none.
  if (/^[ -~\n]*$/.test(text)) return text.length;
  const segments = (segmenter ??= new Intl.Segmenter()).segment(text)[Symbol.iterator]();
  let graphemes = 0;
  while (graphemes <= most && !segments.next().done) graphemes++;
  return graphemes;
}

/** Whether a blob's `accept` takes a MIME type, or all of a pattern. */
export function acceptsMime(accept: readonly string[], type: string): boolean {
  return accept.some(
    (each) =>
      each === "*/*" ||
      each === type ||
      (each.endsWith("/*") && type.startsWith(each.slice(0, -1))),
  );
}

/** The only values that `enum` and `const` together allow. Undefined if there is neither. */
export function allowedValues(schema: ValueSchema): (boolean | number | string)[] | undefined {
  const listed: (boolean | number | string)[] | undefined =
    schema.type === "boolean" ? undefined : schema.enum;
  if (schema.const === undefined) return listed;
  return (listed ?? [schema.const]).includes(schema.const) ? [schema.const] : [];
}
