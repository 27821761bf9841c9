import { isStringFormat } from "../../lexicon/formats.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import {
  isValueSchema,
  type Field,
  type RefSchema,
  type StringFormat,
} from "../../lexicon/types.js";
import { allowedValues } from "../../lexicon/values.js";
import { tamed } from "../prose/model.js";
import { followRef, type Column, type Table } from "./tables.js";

export type JsonKind = "string" | "integer" | "boolean" | "array" | "object" | "null";

/** How a database spells what the checks need. A path leads into the `record` column. */
export interface Dialect {
  /** What `kindAt` gives for each kind, as literals. */
  kinds: Record<JsonKind, string[]>;
  /** Null where there is nothing. */
  kindAt(path: string[]): string;
  textAt(path: string[]): string;
  integerAt(path: string[]): string;
  itemsAt(path: string[]): string;
  /** What a column holds. */
  valueIn(column: Column): string;
  bytesIn(text: string): string;
  isDistinct: string;
  isNotAscii(text: string): string;
  hasFormat(text: string, format: StringFormat): string;
  hasNoFraction(column: string, path: string[]): string;
  /** Undefined if a check cannot look into a list. */
  hasOnlyItems(column: string, kind: JsonKind): string | undefined;
}

export const sqlString = (text: string): string => `'${text.replaceAll("'", "''")}'`;

export function sqlComment(text: string): string[] {
  return text ? [`-- ${tamed(text).replace(/\s+/g, " ").trim()}`] : [];
}

function jsonKindOf({ type }: { type: string }): JsonKind {
  return type === "string" || type === "integer" || type === "boolean" || type === "array"
    ? type
    : "object";
}

function isAmong(subject: string, literals: string[]): string {
  if (literals.length === 0) return `${subject} IS NULL`;
  return literals.length === 1
    ? `${subject} = ${literals.join()}`
    : `${subject} IN (${literals.join(", ")})`;
}

function isBetween(subject: string, least: number | undefined, most: number | undefined): string[] {
  if (most === undefined) return least === undefined ? [] : [`${subject} >= ${least}`];
  return [
    least === undefined ? `${subject} <= ${most}` : `${subject} BETWEEN ${least} AND ${most}`,
  ];
}

/** Text that a database or its shell would not read back as it was written. */
const isUnwritable = (value: unknown): boolean =>
  typeof value === "string" && /[\p{Cc}\p{Cs}]/u.test(value);

/** What must hold of a field. Each is null, and so passes, where the field is absent. */
export function conditionsFor(index: LexiconIndex, column: Column, sql: Dialect): string[] {
  const { path, schema, isRequired, mayBeNull } = column;
  const parent = path.slice(0, -1);
  const isPresent = `${sql.kindAt(path)} IS NOT NULL`;
  const presence = parent.length
    ? `(${sql.kindAt(parent)} ${sql.isDistinct} 'object' OR ${isPresent})`
    : isPresent;
  const kinds = schema
    ? [...sql.kinds[jsonKindOf(schema)], ...(mayBeNull ? sql.kinds.null : [])]
    : Object.values(sql.kinds).flat();
  // The kind comes first, since later conditions rely on it, and SQLite's plan knows its own columns by it.
  return [
    isAmong(sql.kindAt(path), kinds),
    ...(isRequired ? [presence] : []),
    ...(schema ? limitsOf(index, column, schema, sql) : []),
  ];
}

export function keyConditions({ key }: Table, sql: Dialect): string {
  const literal = key.replace(/^literal:/, "");
  if (literal !== key && !isUnwritable(key)) return `rkey = ${sqlString(literal)}`;
  return sql.hasFormat("rkey", key === "tid" || key === "nsid" ? key : "record-key");
}

function limitsOf(
  index: LexiconIndex,
  field: Column,
  schema: Exclude<Field, RefSchema>,
  sql: Dialect,
): string[] {
  const { path, nsid } = field;
  const column = sql.valueIn(field);
  const at = (...keys: string[]): string => sql.textAt([...path, ...keys]);
  const hasText = (keys: string[]): string =>
    isAmong(`coalesce(${sql.kindAt([...path, ...keys])}, '')`, sql.kinds.string);
  const needs = (...choices: string[][]): string =>
    `(${sql.kindAt(path)} ${sql.isDistinct} 'object' OR ${choices.map(hasText).join(" OR ")})`;
  const allowed = isValueSchema(schema) ? allowedValues(schema) : undefined;
  const isAllowed = (subject: string): string[] =>
    allowed && !allowed.some(isUnwritable)
      ? [
          isAmong(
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
        ...isBetween(column, schema.minimum, schema.maximum),
        ...isAllowed(column),
      ];
    case "string": {
      const { format = "", minLength, maxLength, minGraphemes, maxGraphemes } = schema;
      const text = format === "datetime" ? at() : column;
      return [
        ...(isStringFormat(format) ? [sql.hasFormat(text, format)] : []),
        ...isBetween(sql.bytesIn(text), minLength, maxLength),
        ...isBetween(`length(${text})`, minGraphemes, undefined),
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
        ...isBetween(`length(rtrim(${column}, '=')) * 3 / 4`, schema.minLength, schema.maxLength),
      ];
    case "cid-link":
      return [needs(["$link"])];
    case "blob":
      return [
        // A blob of the old form has a `cid`, and no size.
        needs(["ref", "$link"], ["cid"]),
        ...acceptConditions(at("mimeType"), schema.accept),
        ...isBetween(sql.integerAt([...path, "size"]), undefined, schema.maxSize),
      ];
    case "array": {
      const item = followRef(index, schema.items, nsid).schema;
      return [
        ...isBetween(sql.itemsAt(path), schema.minLength, schema.maxLength),
        (item && sql.hasOnlyItems(column, jsonKindOf(item))) ?? [],
      ].flat();
    }
    case "union": {
      const refs = index.refsIn(nsid, schema);
      return [
        needs(["$type"]),
        ...(schema.closed && !refs.some(isUnwritable)
          ? [isAmong(at("$type"), refs.map(sqlString))]
          : []),
      ];
    }
    default:
      return [];
  }
}

function acceptConditions(type: string, accept = ["*/*"]): string[] {
  if (accept.includes("*/*") || accept.length === 0 || accept.some(isUnwritable)) return [];
  const exact = accept.filter((each) => !each.endsWith("/*"));
  const wide = accept
    .filter((each) => each.endsWith("/*"))
    .map((each) => `substr(${type}, 1, ${[...each].length - 1}) = ${sqlString(each.slice(0, -1))}`);
  const choices = [...(exact.length ? [isAmong(type, exact.map(sqlString))] : []), ...wide];
  return [choices.length > 1 ? `(${choices.join(" OR ")})` : choices.join()];
}

/** The path of what a column holds: for bytes and links, the text inside. */
export function valuePathOf({ path, schema }: Column): string[] {
  return schema?.type === "bytes"
    ? [...path, "$bytes"]
    : schema?.type === "cid-link"
      ? [...path, "$link"]
      : path;
}
