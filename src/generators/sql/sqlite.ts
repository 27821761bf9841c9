import { FORMATS } from "../../lexicon/formats.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { StringFormat } from "../../lexicon/types.js";
import { markOf, type Files, type GeneratorInput } from "../generator.js";
import {
  checkClause,
  conditionsFor,
  keyConditions,
  sqlComment,
  sqlString,
  valuePathOf,
  type Dialect,
} from "./conditions.js";
import { tablesFor, type Column, type Table } from "./tables.js";

const locate = (path: string[]): string =>
  `record, ${sqlString(`$${path.map((key) => (/^\w+$/.test(key) ? `.${key}` : `."${key}"`)).join("")}`)}`;

const DATE = "[0-9][0-9][0-9][0-9]-[01][0-9]-[0-3][0-9]T[0-2][0-9]:[0-5][0-9]:[0-5][0-9]*";

/** SQLite has no regular expressions of its own, so these only rule out what is plainly something else. */
const OUTLINES: Partial<Record<StringFormat, string>> = {
  "at-uri": "at://*",
  datetime: DATE,
  did: "did:?*:?*",
  handle: "?*.?*",
  nsid: "?*.?*.?*",
  uri: "?*:?*",
};

const SQLITE: Dialect = {
  kinds: {
    string: ["'text'"],
    integer: ["'integer'", "'real'"],
    boolean: ["'true'", "'false'"],
    array: ["'array'"],
    object: ["'object'"],
    null: ["'null'"],
  },
  kindAt: (path) => `json_type(${locate(path)})`,
  textAt: (path) => `json_extract(${locate(path)})`,
  integerAt: (path) => SQLITE.textAt(path),
  itemsAt: (path) => `json_array_length(${SQLITE.textAt(path)})`,
  bytesIn: (text) => `length(CAST(${text} AS BLOB))`,
  isDistinct: "IS NOT",
  isNotAscii: (text) => `${text} GLOB '*[^ -~]*'`,
  hasFormat(text, format) {
    const [least, most] = FORMATS[format].lengths;
    const length = `length(${text}) ${most === Infinity ? `>= ${least}` : least === most ? `= ${most}` : `BETWEEN ${least} AND ${most}`}`;
    return OUTLINES[format] ? `${length} AND ${text} GLOB '${OUTLINES[format]}'` : length;
  },
  hasNoFraction: (column) =>
    `${column} = round(${column}) AND abs(${column}) <= ${Number.MAX_SAFE_INTEGER}`,
  hasOnlyItems: () => undefined,
};

export function generateSqlite(input: GeneratorInput): Files {
  const head = `-- ${markOf("sqlite", "schema.sql")}
--
-- Every table takes:
--   INSERT INTO <table> (uri, cid, record) VALUES (?, ?, ?)
--   ON CONFLICT (uri) DO UPDATE SET cid = excluded.cid, record = excluded.record;
-- Running it again adds new tables. To add a column to a table that is there, copy its definition:
--   PRAGMA ignore_check_constraints = ON;
--   ALTER TABLE <table> ADD COLUMN <definition>;
--   PRAGMA ignore_check_constraints = OFF;`;
  const tables = tablesFor(input).map((table) => tableSql(input.index, table));
  return new Map([["schema.sql", `${[head, ...tables].join("\n\n")}\n`]]);
}

function tableSql(index: LexiconIndex, table: Table): string {
  const { name, nsid, comment, columns } = table;
  const own = `  uri TEXT NOT NULL PRIMARY KEY CHECK (uri GLOB 'at://*/${nsid}/*'),
  did TEXT NOT NULL AS (substr(uri, 6, instr(substr(uri, 6), '/') - 1)),
  rkey TEXT NOT NULL AS (substr(uri, length('at://' || did || '/${nsid}/') + 1)) CHECK (${keyConditions(table, SQLITE)}),
  cid TEXT NOT NULL,
  record TEXT NOT NULL CHECK (${SQLITE.textAt(["$type"])} IS '${nsid}')`;
  return [
    ...sqlComment(`${nsid}${comment && `: ${comment}`}`),
    `CREATE TABLE IF NOT EXISTS ${name} (`,
    [own, ...columns.map((column) => columnSql(index, column))].join(",\n\n"),
    ");",
    `CREATE INDEX IF NOT EXISTS "${name}:did" ON ${name} (did, rkey);`,
  ].join("\n");
}

function columnSql(index: LexiconIndex, column: Column): string {
  const { name, comment, schema, isNeverNull } = column;
  const raw = SQLITE.textAt(valuePathOf(column));
  // In UTC and of one length, so that they sort. The GLOB keeps out "now", which is an error here.
  const isDatetime = schema?.type === "string" && schema.format === "datetime";
  const value = isDatetime
    ? `\n    coalesce(CASE WHEN ${raw} GLOB '[0-9]*' THEN strftime('%Y-%m-%dT%H:%M:%fZ', ${raw}) END, ${raw})\n  `
    : raw;
  const type = schema?.type === "integer" || schema?.type === "boolean" ? "INTEGER" : "TEXT";
  const conditions = conditionsFor(index, column, SQLITE);
  const check = conditions.length
    ? ` CONSTRAINT ${name}_check ${checkClause(conditions, "  ")}`
    : "";
  return `  ${[...sqlComment(comment), `"${name}" ${type}${isNeverNull ? " NOT NULL" : ""} AS (${value})${check}`].join("\n  ")}`;
}
