import { hasFormat } from "./string-formats.js";
import type { IntegerSchema, StringSchema, ValueSchema } from "./types.js";

/** Says why a schema's limits or format reject a value, as the end of a sentence. */
export function findConstraintError(schema: ValueSchema, value: unknown): string | undefined {
  switch (schema.type) {
    case "string":
      return typeof value === "string" ? findStringError(schema, value) : undefined;
    case "integer":
      return typeof value === "number" ? findIntegerError(schema, value) : undefined;
    case "boolean":
      return undefined;
    default:
      schema satisfies never;
      return undefined;
  }
}

function findIntegerError({ minimum, maximum }: IntegerSchema, value: number): string | undefined {
  if (minimum !== undefined && value < minimum) return `is below the minimum of ${minimum}`;
  if (maximum !== undefined && value > maximum) return `is above the maximum of ${maximum}`;
  return undefined;
}

function findStringError(schema: StringSchema, value: string): string | undefined {
  if (schema.format && !hasFormat(value, schema.format)) return `is not a valid ${schema.format}`;
  return (
    findLengthError(schema.minLength, schema.maxLength, "UTF-8 bytes", () => countBytes(value)) ??
    findLengthError(schema.minGraphemes, schema.maxGraphemes, "graphemes", () =>
      countGraphemes(value),
    )
  );
}

function findLengthError(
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

/** Counts UTF-8 bytes. A lone surrogate counts as the three bytes of its replacement character. */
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

/** @param limit Counting stops past this number, since it is slow on long text. */
export function countGraphemes(text: string, limit = Infinity): number {
  // The first segmenter takes milliseconds to make, and printable ASCII needs none.
  if (/^[ -~\n]*$/.test(text)) return text.length;
  const segments = (segmenter ??= new Intl.Segmenter()).segment(text)[Symbol.iterator]();
  let graphemes = 0;
  while (graphemes <= limit && !segments.next().done) graphemes++;
  return graphemes;
}

/** Whether a blob's `accept` allows a MIME type, or every type that a pattern matches. */
export function acceptsMime(accept: readonly string[], type: string): boolean {
  return accept.some(
    (pattern) =>
      pattern === "*/*" ||
      pattern === type ||
      (pattern.endsWith("/*") && type.startsWith(pattern.slice(0, -1))),
  );
}

/** The only values that `enum` and `const` together allow. Undefined if there is neither. */
export function getAllowedValues(schema: ValueSchema): (boolean | number | string)[] | undefined {
  const enumValues: (boolean | number | string)[] | undefined =
    schema.type === "boolean" ? undefined : schema.enum;
  if (schema.const === undefined) return enumValues;
  return (enumValues ?? [schema.const]).includes(schema.const) ? [schema.const] : [];
}
