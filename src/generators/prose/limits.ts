import type { Json } from "../../common/json.js";
import type { Field, Params, ValueSchema } from "../../lexicon/types.js";
import { inlineCode, joinWithConjunction, type Inline } from "./model.js";

const formatNumber = (value: number): string => String(value).replace(/\B(?=(\d{3})+$)/g, ",");

const formatValue = (value: Json): Inline =>
  inlineCode(typeof value === "string" && value ? value : JSON.stringify(value));

/** A schema's own limits and default, as sentences. Known values and the format are left to the caller. */
export function limitsInWords(schema: Field | Params): Inline[] {
  return getSentences(schema)
    .filter((sentence) => sentence.length > 0)
    .flatMap((sentence, at) => [...(at ? [" "] : []), ...sentence, "."]);
}

function getSentences(schema: Field | Params): Inline[][] {
  switch (schema.type) {
    case "boolean":
      return describeValues(schema);
    case "integer":
      return [describeRange(schema.minimum, schema.maximum), ...describeValues(schema)];
    case "string":
      return [
        joinSentences(
          describeRange(schema.minGraphemes, schema.maxGraphemes, "grapheme"),
          describeRange(schema.minLength, schema.maxLength, "UTF-8 byte"),
        ),
        ...describeValues(schema),
      ];
    case "bytes":
      return [describeRange(schema.minLength, schema.maxLength, "byte")];
    case "blob":
      return [
        schema.accept?.length ? ["Accepts ", ...joinWithConjunction(schema.accept.map(inlineCode), "and")] : [],
        describeRange(undefined, schema.maxSize, "byte"),
      ];
    case "array": {
      const [first, ...rest] = limitsInWords(schema.items).slice(0, -1);
      const each = typeof first === "string" ? [`Each: ${uncapitalize(first)}`, ...rest] : [];
      return [describeRange(schema.minLength, schema.maxLength, "item"), each];
    }
    default:
      return [];
  }
}

const uncapitalize = (text: string): string =>
  text.replace(/^./, (letter) => letter.toLowerCase());

function joinSentences(first: string[], second: string[]): string[] {
  return first.length && second.length
    ? [`${first.join()}, and ${uncapitalize(second.join())}`]
    : [...first, ...second];
}

function describeValues(schema: ValueSchema): Inline[][] {
  const listed = schema.type === "boolean" ? undefined : schema.enum;
  return [
    schema.const === undefined ? [] : ["Always ", formatValue(schema.const)],
    listed?.length ? ["One of ", ...joinWithConjunction(listed.map(formatValue))] : [],
    schema.default === undefined ? [] : ["Defaults to ", formatValue(schema.default)],
  ];
}

function describeRange(least: number | undefined, most: number | undefined, unit?: string): string[] {
  const amount = (value: number): string =>
    unit ? `${formatNumber(value)} ${unit}${value === 1 ? "" : "s"}` : formatNumber(value);
  if (most === undefined) return least === undefined ? [] : [`At least ${amount(least)}`];
  if (least === undefined) return [`At most ${amount(most)}`];
  return [least === most ? `Exactly ${amount(most)}` : `From ${formatNumber(least)} to ${amount(most)}`];
}
