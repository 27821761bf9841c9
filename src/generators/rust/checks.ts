import { isStringFormat } from "../../lexicon/formats.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { Field } from "../../lexicon/types.js";
import { allowedValues } from "../../lexicon/values.js";
import { pascalCase } from "../identifiers.js";
import { numberLiteral, stringLiteral } from "../literals.js";
import { printBlock, printCall, printArrayStatement } from "./syntax.js";

/** A value to check, and the `Place` to report at. */
export interface CheckTarget {
  /** A variable that holds a reference, or else a field such as `self.title`. */
  value: string;
  place: string;
  depth: number;
}

/** Whether a string becomes an enum, which for `enum` does the checking as it is parsed. */
export function getEnumValues(schema: Field): string[] | undefined {
  const values =
    schema.type === "string" && schema.const === undefined
      ? (schema.enum ?? schema.knownValues)
      : undefined;
  return values?.length
    ? [...new Set(values.map((value) => value.replace(/\p{Cs}/gu, "\uFFFD")))]
    : undefined;
}

/** The statements that check a value against a schema. */
export function printChecks(
  index: LexiconIndex,
  nsid: string,
  schema: Field,
  checked: CheckTarget,
): string[] {
  const { value, place: at, depth } = checked;
  const borrowed = value.includes(".") ? `&${value}` : value;
  const call = (rule: string, ...values: string[]): string[] =>
    printCall(`${at}.${rule}`, values, depth);
  const limits = (subject: string, bounds: Record<string, number | undefined>): string[] =>
    Object.entries(bounds).flatMap(([rule, bound]) =>
      bound === undefined ? [] : call(rule, subject, numberLiteral(bound)),
    );
  const within = (rule: string, subject: string, items: string[] | undefined): string[] => {
    const head = items?.length
      ? "let allowed ="
      : `let allowed: [${schema.type === "integer" ? "i64" : "&str"}; 0] =`;
    return items ? [...printArrayStatement(head, items, depth), ...call(rule, subject, "&allowed")] : [];
  };

  switch (schema.type) {
    case "boolean":
      return within(
        "one_of",
        borrowed,
        schema.const === undefined ? undefined : [String(schema.const)],
      );
    case "integer": {
      const { minimum, maximum } = schema;
      return [
        ...(minimum === undefined || maximum === undefined ? call("check", borrowed) : []),
        ...limits(borrowed, { minimum, maximum }),
        ...within(
          "one_of",
          borrowed,
          allowedValues(schema)?.map((each) => numberLiteral(Number(each))),
        ),
      ];
    }
    case "string": {
      const { format = "", minLength, maxLength, minGraphemes, maxGraphemes } = schema;
      const isEnum = getEnumValues(schema) !== undefined;
      const text = isEnum ? `${value}.as_str()` : borrowed;
      return [
        ...(isStringFormat(format)
          ? call("format", text, `lex::Format::${pascalCase(format, "")}`)
          : []),
        ...limits(text, {
          min_length: minLength || undefined,
          max_length: maxLength,
          min_graphemes: minGraphemes || undefined,
          max_graphemes: maxGraphemes,
        }),
        ...(isEnum
          ? []
          : within(
              "one_of",
              borrowed,
              allowedValues(schema)?.map((each) => stringLiteral(String(each))),
            )),
      ];
    }
    case "bytes":
      return limits(borrowed, {
        min_length: schema.minLength || undefined,
        max_length: schema.maxLength,
      });
    case "blob":
      return [
        ...call("check", borrowed),
        ...within(
          "accept",
          borrowed,
          schema.accept?.includes("*/*") ? undefined : schema.accept?.map(stringLiteral),
        ),
        ...limits(borrowed, { max_size: schema.maxSize }),
      ];
    case "array": {
      const each = printChecks(index, nsid, schema.items, {
        value: "value",
        place: "item",
        depth: depth + 1,
      });
      return [
        ...limits(borrowed, {
          min_items: schema.minLength || undefined,
          max_items: schema.maxLength,
        }),
        ...(each.length ? printBlock(`for (item, value) in ${at}.items(${borrowed})`, each) : []),
      ];
    }
    case "ref": {
      const found = index.resolve(schema.ref, nsid);
      return found?.def.type === "token"
        ? within("one_of", borrowed, [stringLiteral(found.ref)])
        : call("check", borrowed);
    }
    default:
      return call("check", borrowed);
  }
}

export function printValidateImpl(name: string, checks: string[]): string[] {
  const head = `fn check(&self, ${checks.length ? "at" : "_"}: &lex::Place<'_>)`;
  return printBlock(`impl lex::Validate for ${name}`, printBlock(head, checks));
}
