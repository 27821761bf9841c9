import { isStringFormat } from "../../lexicon/formats.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import {
  isValueSchema,
  type Field,
  type RefSchema,
  type StringFormat,
} from "../../lexicon/types.js";
import { allowedValues } from "../../lexicon/values.js";
import { sanitizeText } from "../prose/model.js";
import { followRef, type Column, type Table } from "./tables.js";

export type JsonType = "string" | "integer" | "boolean" | "array" | "object" | "null";

/** How a database spells what the checks need. A path leads into the `record` column. */
export interface Dialect {
  /** What `kindAt` gives for each kind, as literals. */
  typeNames: Record<JsonType, string[]>;
  /** Null where there is nothing. */
  typeAt(path: string[]): string;
  textAt(path: string[]): string;
  integerAt(path: string[]): string;
  arrayLengthAt(path: string[]): string;
  /** What a column holds. */
  columnValue(column: Column): string;
  byteLength(text: string): string;
  distinctOperator: string;
  isNotAscii(text: string): string;
  hasFormat(text: string, format: StringFormat): string;
  hasNoFraction(column: string, path: string[]): string;
  /** Undefined if a check cannot look into a list. */
  hasOnlyItemsOfType(column: string, kind: JsonType): string | undefined;
}

export const sqlString = (text: string): string => `'${text.replaceAll("'", "''")}'`;

export function sqlComment(text: string): string[] {
  return text ? [`-- ${sanitizeText(text).replace(/\s+/g, " ").trim()}`] : [];
}

function getJsonType({ type }: { type: string }): JsonType {
  return type === "string" || type === "integer" || type === "boolean" || type === "array"
    ? type
    : "object";
}

function sqlIn(subject: string, literals: string[]): string {
  if (literals.length === 0) return `${subject} IS NULL`;
  return literals.length === 1
    ? `${subject} = ${literals.join()}`
    : `${subject} IN (${literals.join(", ")})`;
}

function sqlBetween(subject: string, least: number | undefined, most: number | undefined): string[] {
  if (most === undefined) return least === undefined ? [] : [`${subject} >= ${least}`];
  return [
    least === undefined ? `${subject} <= ${most}` : `${subject} BETWEEN ${least} AND ${most}`,
  ];
}

/** Text that a database or its shell would not read back as it was written. */
const isUnwritable = (value: unknown): boolean =>
  typeof value === "string" && /[\p{Cc}\p{Cs}]/u.test(value);

/** What must hold of a field. Each is null, and so passes, where the field is absent. */
export function getColumnConditions(index: LexiconIndex, column: Column, sql: Dialect): string[] {
  const { path, schema, isRequired, isNullable: mayBeNull } = column;
  const parent = path.slice(0, -1);
  const isPresent = `${sql.typeAt(path)} IS NOT NULL`;
  const presence = parent.length
    ? `(${sql.typeAt(parent)} ${sql.distinctOperator} 'object' OR ${isPresent})`
    : isPresent;
  const kinds = schema
    ? [...sql.typeNames[getJsonType(schema)], ...(mayBeNull ? sql.typeNames.null : [])]
    : Object.values(sql.typeNames).flat();
  // The kind comes first, since later conditions rely on it, and SQLite's plan knows its own columns by it.
  return [
    sqlIn(sql.typeAt(path), kinds),
    ...(isRequired ? [presence] : []),
    ...(schema ? getConstraintConditions(index, column, schema, sql) : []),
  ];
}

export function getRecordKeyCondition({ key }: Table, sql: Dialect): string {
  const literal = key.replace(/^literal:/, "");
  if (literal !== key && !isUnwritable(key)) return `rkey = ${sqlString(literal)}`;
  return sql.hasFormat("rkey", key === "tid" || key === "nsid" ? key : "record-key");
}

function getConstraintConditions(
  index: LexiconIndex,
  field: Column,
  schema: Exclude<Field, RefSchema>,
  sql: Dialect,
): string[] {
  const { path, nsid } = field;
  const column = sql.columnValue(field);
  const at = (...keys: string[]): string => sql.textAt([...path, ...keys]);
  const hasText = (keys: string[]): string =>
    sqlIn(`coalesce(${sql.typeAt([...path, ...keys])}, '')`, sql.typeNames.string);
  const needs = (...choices: string[][]): string =>
    `(${sql.typeAt(path)} ${sql.distinctOperator} 'object' OR ${choices.map(hasText).join(" OR ")})`;
  const allowed = isValueSchema(schema) ? allowedValues(schema) : undefined;
  const isAllowed = (subject: string): string[] =>
    allowed && !allowed.some(isUnwritable)
      ? [
          sqlIn(
            subject,
            allowed.map((value) => (typeof value === "string" ? sqlString(value) : String(value))),
          ),
        ]
      : [];

  switch (schema.type) {
    case "boolean":
      return isAllowed(column);
    case "integer":
      return [
        sql.hasNoFraction(column, path),
        ...sqlBetween(column, schema.minimum, schema.maximum),
        ...isAllowed(column),
      ];
    case "string": {
      const { format = "", minLength, maxLength, minGraphemes, maxGraphemes } = schema;
      const text = format === "datetime" ? at() : column;
      return [
        ...(isStringFormat(format) ? [sql.hasFormat(text, format)] : []),
        ...sqlBetween(sql.byteLength(text), minLength, maxLength),
        ...sqlBetween(`length(${text})`, minGraphemes, undefined),
        // Only in ASCII is a character sure to be a grapheme.
        ...(maxGraphemes === undefined
          ? []
          : [`(length(${text}) <= ${maxGraphemes} OR ${sql.isNotAscii(text)})`]),
        ...isAllowed(text),
      ];
    }
    case "bytes":
      return [
        needs(["$bytes"]),
        ...sqlBetween(`length(rtrim(${column}, '=')) * 3 / 4`, schema.minLength, schema.maxLength),
      ];
    case "cid-link":
      return [needs(["$link"])];
    case "blob":
      return [
        // A blob of the old form has a `cid`, and no size.
        needs(["ref", "$link"], ["cid"]),
        ...getMimeTypeConditions(at("mimeType"), schema.accept),
        ...sqlBetween(sql.integerAt([...path, "size"]), undefined, schema.maxSize),
      ];
    case "array": {
      const item = followRef(index, schema.items, nsid).schema;
      return [
        ...sqlBetween(sql.arrayLengthAt(path), schema.minLength, schema.maxLength),
        (item && sql.hasOnlyItemsOfType(column, getJsonType(item))) ?? [],
      ].flat();
    }
    case "union": {
      const refs = index.refsIn(nsid, schema);
      return [
        needs(["$type"]),
        ...(schema.closed && !refs.some(isUnwritable)
          ? [sqlIn(at("$type"), refs.map(sqlString))]
          : []),
      ];
    }
    default:
      return [];
  }
}

function getMimeTypeConditions(type: string, accept = ["*/*"]): string[] {
  if (accept.includes("*/*") || accept.length === 0 || accept.some(isUnwritable)) return [];
  const exact = accept.filter((each) => !each.endsWith("/*"));
  const wide = accept
    .filter((each) => each.endsWith("/*"))
    .map((each) => `substr(${type}, 1, ${[...each].length - 1}) = ${sqlString(each.slice(0, -1))}`);
  const choices = [...(exact.length ? [sqlIn(type, exact.map(sqlString))] : []), ...wide];
  return [choices.length > 1 ? `(${choices.join(" OR ")})` : choices.join()];
}

/** The path of what a column holds: for bytes and links, the text inside. */
export function getValuePath({ path, schema }: Column): string[] {
  return schema?.type === "bytes"
    ? [...path, "$bytes"]
    : schema?.type === "cid-link"
      ? [...path, "$link"]
      : path;
}
