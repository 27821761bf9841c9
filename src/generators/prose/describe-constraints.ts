import type { Json } from "../../common/json.js";
import type { Field, Params, ValueSchema } from "../../lexicon/types.js";
import { inlineCode, joinWithConjunction, type Inline } from "./formatted-text.js";

const formatNumber = (value: number): string => String(value).replace(/\B(?=(\d{3})+$)/g, ",");

const formatValue = (value: Json): Inline =>
  inlineCode(typeof value === "string" && value ? value : JSON.stringify(value));

/** Describes a schema's constraints and default, but not its format or known values. */
export function describeConstraints(schema: Field | Params): Inline[] {
  return getSentences(schema)
    .filter((sentence) => sentence.length > 0)
    .flatMap((sentence, index) => [...(index ? [" "] : []), ...sentence, "."]);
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
        schema.accept?.length
          ? ["Accepts ", ...joinWithConjunction(schema.accept.map(inlineCode), "and")]
          : [],
        describeRange(undefined, schema.maxSize, "byte"),
      ];
    case "array": {
      const [first, ...rest] = describeConstraints(schema.items).slice(0, -1);
      const itemSentence =
        typeof first === "string" ? [`Each: ${uncapitalize(first)}`, ...rest] : [];
      return [describeRange(schema.minLength, schema.maxLength, "item"), itemSentence];
    }
    case "cid-link":
    case "object":
    case "params":
    case "ref":
    case "union":
    case "unknown":
      return [];
    default:
      schema satisfies never;
      return [];
  }
}

const uncapitalize = (text: string): string => text.replace(/^./, (letter) => letter.toLowerCase());

function joinSentences(first: string[], second: string[]): string[] {
  return first.length && second.length
    ? [`${first.join()}, and ${uncapitalize(second.join())}`]
    : [...first, ...second];
}

function describeValues(schema: ValueSchema): Inline[][] {
  const enumValues = schema.type === "boolean" ? undefined : schema.enum;
  return [
    schema.const === undefined ? [] : ["Always ", formatValue(schema.const)],
    enumValues?.length ? ["One of ", ...joinWithConjunction(enumValues.map(formatValue))] : [],
    schema.default === undefined ? [] : ["Defaults to ", formatValue(schema.default)],
  ];
}

function describeRange(min: number | undefined, max: number | undefined, unit?: string): string[] {
  const formatAmount = (value: number): string =>
    unit ? `${formatNumber(value)} ${unit}${value === 1 ? "" : "s"}` : formatNumber(value);
  if (max === undefined) return min === undefined ? [] : [`At least ${formatAmount(min)}`];
  if (min === undefined) return [`At most ${formatAmount(max)}`];
  return [
    min === max
      ? `Exactly ${formatAmount(max)}`
      : `From ${formatNumber(min)} to ${formatAmount(max)}`,
  ];
}
