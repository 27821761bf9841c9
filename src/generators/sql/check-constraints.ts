import { sanitizeText } from "../../common/sanitize-text.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { isStringFormat } from "../../lexicon/string-formats.js";
import type { StringFormat, StringSchema, ValueSchema } from "../../lexicon/types.js";
import { getAllowedValues } from "../../lexicon/value-constraints.js";
import { followRef, type Column, type ColumnSchema, type Table } from "./table-model.js";

type JsonType = "string" | "integer" | "boolean" | "array" | "object" | "null";

/** The SQL expressions that differ between databases. Paths point into the `record` column. */
export interface Dialect {
  /** The SQL literals that `typeAt` evaluates to for each JSON type. */
  typeNames: Record<JsonType, string[]>;
  /** Evaluates to NULL if the path does not exist. */
  typeAt(path: string[]): string;
  textAt(path: string[]): string;
  integerAt(path: string[]): string;
  arrayLengthAt(path: string[]): string;
  /** An expression for the column's value. */
  columnValue(column: Column): string;
  byteLength(text: string): string;
  distinctOperator: string;
  isNotAscii(text: string): string;
  hasFormat(text: string, format: StringFormat): string;
  hasNoFraction(column: string, path: string[]): string;
  /** Returns undefined if a CHECK constraint cannot inspect the items of an array. */
  hasOnlyItemsOfType(column: string, type: JsonType): string | undefined;
}

export const sqlString = (text: string): string => `'${text.replaceAll("'", "''")}'`;

export function sqlComment(text: string): string[] {
  return text ? [`-- ${sanitizeText(text).replace(/\s+/g, " ").trim()}`] : [];
}

const JSON_TYPES: Record<ColumnSchema["type"], JsonType> = {
  boolean: "boolean",
  integer: "integer",
  string: "string",
  array: "array",
  bytes: "object",
  "cid-link": "object",
  blob: "object",
  object: "object",
  union: "object",
  unknown: "object",
};

function sqlIn(subject: string, literals: string[]): string {
  if (literals.length === 0) return `${subject} IS NULL`;
  return literals.length === 1
    ? `${subject} = ${literals.join()}`
    : `${subject} IN (${literals.join(", ")})`;
}

function sqlBetween(subject: string, min: number | undefined, max: number | undefined): string[] {
  if (max === undefined) return min === undefined ? [] : [`${subject} >= ${min}`];
  return [min === undefined ? `${subject} <= ${max}` : `${subject} BETWEEN ${min} AND ${max}`];
}

/** Whether a value is text that a database or its shell would not read back unchanged. */
const isUnwritable = (value: unknown): boolean =>
  typeof value === "string" && /[\p{Cc}\p{Cs}]/u.test(value);

/** The conditions of a column's CHECK. Those on its value are NULL, and pass, if it is absent. */
export function getColumnConditions(index: LexiconIndex, column: Column, sql: Dialect): string[] {
  const { path, schema, isRequired, isNullable } = column;
  const parent = path.slice(0, -1);
  const isPresent = `${sql.typeAt(path)} IS NOT NULL`;
  const presence = parent.length
    ? `(${sql.typeAt(parent)} ${sql.distinctOperator} 'object' OR ${isPresent})`
    : isPresent;
  const typeNames = schema
    ? [...sql.typeNames[JSON_TYPES[schema.type]], ...(isNullable ? sql.typeNames.null : [])]
    : Object.values(sql.typeNames).flat();
  // The type check comes first: later conditions rely on it, and plan.sql uses it to recognise
  // generated columns.
  return [
    sqlIn(sql.typeAt(path), typeNames),
    ...(isRequired ? [presence] : []),
    ...(schema ? getConstraintConditions(index, column, schema, sql) : []),
  ];
}

export function getRecordKeyCondition({ recordKey: key }: Table, sql: Dialect): string {
  const literal = key.replace(/^literal:/, "");
  if (literal !== key && !isUnwritable(key)) return `rkey = ${sqlString(literal)}`;
  return sql.hasFormat("rkey", key === "tid" || key === "nsid" ? key : "record-key");
}

function getConstraintConditions(
  index: LexiconIndex,
  column: Column,
  schema: ColumnSchema,
  sql: Dialect,
): string[] {
  const { path, nsid } = column;
  const value = sql.columnValue(column);
  const hasString = (keys: string[]): string =>
    sqlIn(`coalesce(${sql.typeAt([...path, ...keys])}, '')`, sql.typeNames.string);
  const requireStringAt = (...alternatives: string[][]): string =>
    `(${sql.typeAt(path)} ${sql.distinctOperator} 'object' OR ${alternatives.map(hasString).join(" OR ")})`;

  switch (schema.type) {
    case "boolean":
      return getAllowedValueConditions(value, schema);
    case "integer":
      return [
        sql.hasNoFraction(value, path),
        ...sqlBetween(value, schema.minimum, schema.maximum),
        ...getAllowedValueConditions(value, schema),
      ];
    case "string":
      return getStringConditions(
        schema.format === "datetime" ? sql.textAt(path) : value,
        schema,
        sql,
      );
    case "bytes":
      return [
        requireStringAt(["$bytes"]),
        ...sqlBetween(`length(rtrim(${value}, '=')) * 3 / 4`, schema.minLength, schema.maxLength),
      ];
    case "cid-link":
      return [requireStringAt(["$link"])];
    case "blob":
      return [
        // A legacy blob has a `cid` and no size.
        requireStringAt(["ref", "$link"], ["cid"]),
        ...getMimeTypeConditions(sql.textAt([...path, "mimeType"]), schema.accept),
        ...sqlBetween(sql.integerAt([...path, "size"]), undefined, schema.maxSize),
      ];
    case "array": {
      const conditions = sqlBetween(sql.arrayLengthAt(path), schema.minLength, schema.maxLength);
      const items = followRef(index, schema.items, nsid).schema;
      const itemCondition = items && sql.hasOnlyItemsOfType(value, JSON_TYPES[items.type]);
      return itemCondition ? [...conditions, itemCondition] : conditions;
    }
    case "union": {
      const conditions = [requireStringAt(["$type"])];
      const refs = index.collectRefs(nsid, schema);
      if (schema.closed && !refs.some(isUnwritable))
        conditions.push(sqlIn(sql.textAt([...path, "$type"]), refs.map(sqlString)));
      return conditions;
    }
    case "object":
    case "unknown":
      return [];
    default:
      schema satisfies never;
      return [];
  }
}

function getStringConditions(text: string, schema: StringSchema, sql: Dialect): string[] {
  const { format = "", minLength, maxLength, minGraphemes, maxGraphemes } = schema;
  return [
    ...(isStringFormat(format) ? [sql.hasFormat(text, format)] : []),
    ...sqlBetween(sql.byteLength(text), minLength, maxLength),
    ...sqlBetween(`length(${text})`, minGraphemes, undefined),
    // SQL counts characters, which are only sure to be graphemes in ASCII text.
    ...(maxGraphemes === undefined
      ? []
      : [`(length(${text}) <= ${maxGraphemes} OR ${sql.isNotAscii(text)})`]),
    ...getAllowedValueConditions(text, schema),
  ];
}

function getAllowedValueConditions(subject: string, schema: ValueSchema): string[] {
  const allowed = getAllowedValues(schema);
  if (!allowed || allowed.some(isUnwritable)) return [];
  const literals = allowed.map((value) =>
    typeof value === "string" ? sqlString(value) : String(value),
  );
  return [sqlIn(subject, literals)];
}

function getMimeTypeConditions(mimeType: string, accept = ["*/*"]): string[] {
  if (accept.includes("*/*") || accept.length === 0 || accept.some(isUnwritable)) return [];
  const exact = accept.filter((each) => !each.endsWith("/*"));
  const wildcards = accept
    .filter((each) => each.endsWith("/*"))
    .map(
      (each) => `substr(${mimeType}, 1, ${[...each].length - 1}) = ${sqlString(each.slice(0, -1))}`,
    );
  const choices = [...(exact.length ? [sqlIn(mimeType, exact.map(sqlString))] : []), ...wildcards];
  return [choices.length > 1 ? `(${choices.join(" OR ")})` : choices.join()];
}

/** The path of the value that a column stores: for bytes and CID links, the inner string. */
export function getValuePath({ path, schema }: Column): string[] {
  if (!schema) return path;
  switch (schema.type) {
    case "bytes":
      return [...path, "$bytes"];
    case "cid-link":
      return [...path, "$link"];
    case "boolean":
    case "integer":
    case "string":
    case "blob":
    case "array":
    case "object":
    case "union":
    case "unknown":
      return path;
    default:
      schema satisfies never;
      return path;
  }
}
