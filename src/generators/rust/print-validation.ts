import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isStringFormat } from "../../lexicon/string-formats.js";
import type { Field } from "../../lexicon/types.js";
import { getAllowedValues } from "../../lexicon/value-constraints.js";
import { pascalCase } from "../identifiers.js";
import { numberLiteral, stringLiteral } from "../source-literals.js";
import { printArrayStatement, printBlock, printCall } from "./print-syntax.js";

/** The value that generated code checks, and the `lex::Place` at which it reports issues. */
export interface CheckTarget {
  /** A variable that holds a reference, or else a field such as `self.title`. */
  value: string;
  place: string;
  depth: number;
}

/** The values of a string that becomes a Rust enum. Parsing then enforces a closed `enum`. */
export function getEnumValues(schema: Field): string[] | undefined {
  const values =
    schema.type === "string" && schema.const === undefined
      ? (schema.enum ?? schema.knownValues)
      : undefined;
  return values?.length
    ? [...new Set(values.map((value) => value.replace(/\p{Cs}/gu, "\uFFFD")))]
    : undefined;
}

/** Prints the statements that check a value against a schema. */
export function printChecks(
  index: LexiconIndex,
  nsid: string,
  schema: Field,
  target: CheckTarget,
): string[] {
  const { value, place, depth } = target;
  const borrowed = value.includes(".") ? `&${value}` : value;
  const callRule = (rule: string, ...values: string[]): string[] =>
    printCall(`${place}.${rule}`, values, depth);
  const checkLimits = (subject: string, bounds: Record<string, number | undefined>): string[] =>
    Object.entries(bounds).flatMap(([rule, bound]) =>
      bound === undefined ? [] : callRule(rule, subject, numberLiteral(bound)),
    );
  const checkAllowed = (rule: string, subject: string, items: string[] | undefined): string[] => {
    const head = items?.length
      ? "let allowed ="
      : `let allowed: [${schema.type === "integer" ? "i64" : "&str"}; 0] =`;
    return items
      ? [...printArrayStatement(head, items, depth), ...callRule(rule, subject, "&allowed")]
      : [];
  };

  switch (schema.type) {
    case "boolean":
      return checkAllowed(
        "one_of",
        borrowed,
        schema.const === undefined ? undefined : [String(schema.const)],
      );
    case "integer": {
      const { minimum, maximum } = schema;
      return [
        ...(minimum === undefined || maximum === undefined ? callRule("check", borrowed) : []),
        ...checkLimits(borrowed, { minimum, maximum }),
        ...checkAllowed(
          "one_of",
          borrowed,
          getAllowedValues(schema)?.map((each) => numberLiteral(Number(each))),
        ),
      ];
    }
    case "string": {
      const { format = "", minLength, maxLength, minGraphemes, maxGraphemes } = schema;
      const isEnum = getEnumValues(schema) !== undefined;
      const text = isEnum ? `${value}.as_str()` : borrowed;
      return [
        ...(isStringFormat(format)
          ? callRule("format", text, `lex::Format::${pascalCase(format, "")}`)
          : []),
        ...checkLimits(text, {
          min_length: minLength || undefined,
          max_length: maxLength,
          min_graphemes: minGraphemes || undefined,
          max_graphemes: maxGraphemes,
        }),
        ...(isEnum
          ? []
          : checkAllowed(
              "one_of",
              borrowed,
              getAllowedValues(schema)?.map((each) => stringLiteral(String(each))),
            )),
      ];
    }
    case "bytes":
      return checkLimits(borrowed, {
        min_length: schema.minLength || undefined,
        max_length: schema.maxLength,
      });
    case "blob":
      return [
        ...callRule("check", borrowed),
        ...checkAllowed(
          "accept",
          borrowed,
          schema.accept?.includes("*/*") ? undefined : schema.accept?.map(stringLiteral),
        ),
        ...checkLimits(borrowed, { max_size: schema.maxSize }),
      ];
    case "array": {
      const itemChecks = printChecks(index, nsid, schema.items, {
        value: "value",
        place: "item",
        depth: depth + 1,
      });
      return [
        ...checkLimits(borrowed, {
          min_items: schema.minLength || undefined,
          max_items: schema.maxLength,
        }),
        ...(itemChecks.length
          ? printBlock(`for (item, value) in ${place}.items(${borrowed})`, itemChecks)
          : []),
      ];
    }
    case "ref": {
      const found = index.resolve(schema.ref, nsid);
      return found?.def.type === "token"
        ? checkAllowed("one_of", borrowed, [stringLiteral(found.ref)])
        : callRule("check", borrowed);
    }
    case "cid-link":
    case "object":
    case "union":
    case "unknown":
      return callRule("check", borrowed);
    default:
      schema satisfies never;
      return callRule("check", borrowed);
  }
}

export function printValidateImpl(name: string, checks: string[]): string[] {
  const head = `fn check(&self, ${checks.length ? "at" : "_"}: &lex::Place<'_>)`;
  return printBlock(`impl lex::Validate for ${name}`, printBlock(head, checks));
}
