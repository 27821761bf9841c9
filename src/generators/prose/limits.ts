import type { Json } from "../../common/json.js";
import type { Field, Params, ValueSchema } from "../../lexicon/types.js";
import { inCode, series, type Inline } from "./model.js";

const number = (value: number): string => String(value).replace(/\B(?=(\d{3})+$)/g, ",");

const quoted = (value: Json): Inline =>
  inCode(typeof value === "string" && value ? value : JSON.stringify(value));

/** A schema's own limits and default, as sentences. Known values and the format are left to the caller. */
export function limitsInWords(schema: Field | Params): Inline[] {
  return sentencesFor(schema)
    .filter((sentence) => sentence.length > 0)
    .flatMap((sentence, at) => [...(at ? [" "] : []), ...sentence, "."]);
}

function sentencesFor(schema: Field | Params): Inline[][] {
  switch (schema.type) {
    case "boolean":
      return valuesOf(schema);
    case "integer":
      return [range(schema.minimum, schema.maximum), ...valuesOf(schema)];
    case "string":
      return [
        both(
          range(schema.minGraphemes, schema.maxGraphemes, "grapheme"),
          range(schema.minLength, schema.maxLength, "UTF-8 byte"),
        ),
        ...valuesOf(schema),
      ];
    case "bytes":
      return [range(schema.minLength, schema.maxLength, "byte")];
    case "blob":
      return [
        schema.accept?.length ? ["Accepts ", ...series(schema.accept.map(inCode), "and")] : [],
        range(undefined, schema.maxSize, "byte"),
      ];
    case "array": {
      const [first, ...rest] = limitsInWords(schema.items).slice(0, -1);
      const each = typeof first === "string" ? [`Each: ${uncapitalized(first)}`, ...rest] : [];
      return [range(schema.minLength, schema.maxLength, "item"), each];
    }
    default:
      return [];
  }
}

const uncapitalized = (text: string): string =>
  text.replace(/^./, (letter) => letter.toLowerCase());

function both(first: string[], second: string[]): string[] {
  return first.length && second.length
    ? [`${first.join()}, and ${uncapitalized(second.join())}`]
    : [...first, ...second];
}

function valuesOf(schema: ValueSchema): Inline[][] {
  const listed = schema.type === "boolean" ? undefined : schema.enum;
  return [
    schema.const === undefined ? [] : ["Always ", quoted(schema.const)],
    listed?.length ? ["One of ", ...series(listed.map(quoted))] : [],
    schema.default === undefined ? [] : ["Defaults to ", quoted(schema.default)],
  ];
}

function range(least: number | undefined, most: number | undefined, unit?: string): string[] {
  const amount = (value: number): string =>
    unit ? `${number(value)} ${unit}${value === 1 ? "" : "s"}` : number(value);
  if (most === undefined) return least === undefined ? [] : [`At least ${amount(least)}`];
  if (least === undefined) return [`At most ${amount(most)}`];
  return [least === most ? `Exactly ${amount(most)}` : `From ${number(least)} to ${amount(most)}`];
}
