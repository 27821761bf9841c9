import {
  isActorIdentifier,
  isCid,
  isDatetime,
  isDid,
  isGenericUri,
  isHandle,
  isLanguageCode,
  isNsid,
  isRecordKey,
  isResourceUri,
  isTid,
} from "@atcute/lexicons/syntax";
import { own } from "./json.js";
import type { IntegerSchema, StringFormat, StringSchema, ValueSchema } from "./types.js";

const FORMAT_CHECKS: Record<StringFormat, (value: string) => boolean> = {
  "at-identifier": isActorIdentifier,
  "at-uri": isResourceUri,
  cid: isCid,
  datetime: isDatetime,
  did: isDid,
  handle: isHandle,
  language: isLanguageCode,
  nsid: isNsid,
  "record-key": isRecordKey,
  tid: isTid,
  uri: isGenericUri,
};

/** The shortest and the longest value of each format, which are ASCII. */
export const FORMAT_LENGTHS: Record<StringFormat, readonly [least: number, most: number]> = {
  "at-identifier": [3, 2048],
  "at-uri": [8, 8192],
  cid: [46, 256],
  datetime: [20, 64],
  did: [7, 2048],
  handle: [3, 253],
  language: [2, Infinity],
  nsid: [5, 317],
  "record-key": [1, 512],
  tid: [13, 13],
  uri: [3, 8192],
};

export const STRING_FORMATS = Object.keys(FORMAT_CHECKS) as StringFormat[];

export function isStringFormat(name: string): name is StringFormat {
  return Object.hasOwn(FORMAT_CHECKS, name);
}

export function hasFormat(value: string, format: string): boolean {
  return own(FORMAT_CHECKS, format)?.(value) ?? true;
}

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

function countBytes(text: string): number {
  return new TextEncoder().encode(text).length;
}

function countGraphemes(text: string): number {
  // The first segmenter takes milliseconds to make, and printable ASCII needs none.
  return /^[ -~]*$/.test(text) ? text.length : [...new Intl.Segmenter().segment(text)].length;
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
