import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { FORMATS } from "../../lexicon/string-formats.js";
import type { StringFormat } from "../../lexicon/types.js";
import { getGeneratedMarker, type GeneratedFiles, type GeneratorInput } from "../generator.js";
import {
  getColumnConditions,
  getRecordKeyCondition,
  getValuePath,
  sqlComment,
  sqlString,
  type Dialect,
} from "./check-constraints.js";
import {
  buildMigrationQuery,
  type DesiredColumn,
  type DesiredTable,
} from "./sqlite-migration-query.js";
import {
  buildTables,
  findCreationTimeColumn,
  getLinkColumns,
  isDatetime,
  type Column,
  type ColumnSchema,
  type Table,
} from "./table-model.js";

const jsonPathArguments = (path: string[]): string =>
  `record, ${sqlString(`$${path.map((key) => (/^\w+$/.test(key) ? `.${key}` : `."${key}"`)).join("")}`)}`;

/** Cloudflare D1 allows 100 columns. Five are fixed, and a few are left for the user to add. */
const MAX_COLUMNS = 90;
/** The temporary file in which the sqlite3 shell keeps the migration steps while it runs them. */
const STEPS_FILE = "tsp-lexicon-steps.tmp";

/**
 * SQLite has no built-in regular expressions, so these only reject values that are clearly wrong.
 * D1 limits each pattern to 50 bytes.
 */
const FORMAT_GLOBS: Partial<Record<StringFormat, string>> = {
  "at-uri": "at://*",
  datetime: "[0-9]???-[01]?-[0-3]?T[0-2]?:[0-5]?:[0-5][0-9]*",
  did: "did:?*:?*",
  handle: "?*.?*",
  nsid: "?*.?*.?*",
  uri: "?*:?*",
};

const COLUMN_TYPES: Record<ColumnSchema["type"], "INTEGER" | "TEXT"> = {
  boolean: "INTEGER",
  integer: "INTEGER",
  string: "TEXT",
  bytes: "TEXT",
  "cid-link": "TEXT",
  blob: "TEXT",
  array: "TEXT",
  object: "TEXT",
  union: "TEXT",
  unknown: "TEXT",
};

const SQLITE: Dialect = {
  typeNames: {
    string: ["'text'"],
    integer: ["'integer'", "'real'"],
    boolean: ["'true'", "'false'"],
    array: ["'array'"],
    object: ["'object'"],
    null: ["'null'"],
  },
  typeAt: (path) => `json_type(${jsonPathArguments(path)})`,
  textAt: (path) => `json_extract(${jsonPathArguments(path)})`,
  integerAt: (path) => SQLITE.textAt(path),
  arrayLengthAt: (path) => `json_array_length(${SQLITE.textAt(path)})`,
  columnValue: ({ name }) => `"${name}"`,
  byteLength: (text) => `length(CAST(${text} AS BLOB))`,
  distinctOperator: "IS NOT",
  isNotAscii: (text) => `${text} GLOB '*[^ -~]*'`,
  hasFormat(text, format) {
    const length = `length(${text}) ${printRange(...FORMATS[format].lengths)}`;
    return FORMAT_GLOBS[format] ? `${length} AND ${text} GLOB '${FORMAT_GLOBS[format]}'` : length;
  },
  hasNoFraction: (column) =>
    `${column} = round(${column}) AND abs(${column}) <= ${Number.MAX_SAFE_INTEGER}`,
  hasOnlyItemsOfType: () => undefined,
};

function printRange(min: number, max: number): string {
  if (max === Infinity) return `>= ${min}`;
  return min === max ? `= ${max}` : `BETWEEN ${min} AND ${max}`;
}

export function generateSqlite(input: GeneratorInput): GeneratedFiles {
  const tables = buildTables(input, MAX_COLUMNS).map((table) => buildTableSql(input.index, table));
  const indexes = tables.flatMap(({ columns }) =>
    columns.flatMap(({ index }) => (index ? `${index};` : [])),
  );
  const files = {
    "schema.sql": [
      `-- Every table takes:
--   INSERT INTO <table> (uri, cid, record) VALUES (?, ?, ?)
--   ON CONFLICT (uri) DO UPDATE SET cid = excluded.cid, record = excluded.record;
-- This makes the tables that a database lacks. To bring the others up to date, run migrate.sql.`,
      ...tables.map(({ fullCreate }) => fullCreate),
      indexes.join("\n"),
    ],
    "migrate.sql": [
      `-- Brings a database up to date in one transaction, and loses no row. It is for the shell:
--   sqlite3 app.db < migrate.sql`,
      [
        ".bail on",
        ".timeout 5000",
        ...["changes", "echo", "eqp", "headers", "stats", "timer"].map((name) => `.${name} off`),
        ".mode list",
        "PRAGMA foreign_keys = OFF;",
        "BEGIN IMMEDIATE;",
        `.once ${STEPS_FILE}`,
      ].join("\n"),
      buildMigrationQuery(tables, "shell"),
      [`.read ${STEPS_FILE}`, `.shell rm ${STEPS_FILE} || del ${STEPS_FILE}`].join("\n"),
    ],
    "plan.sql": [
      `-- migrate.sql for a program. This query changes nothing. Each row of its result is a statement:
-- run them in order, in one transaction, and the database is up to date. If one fails, roll back, and run
--   PRAGMA ignore_check_constraints = OFF;`,
      buildMigrationQuery(tables, "program"),
    ],
  };
  return new Map(
    Object.entries(files).map(([name, parts]) => [
      name,
      `-- ${getGeneratedMarker("sqlite", name)}\n--\n${parts.filter(Boolean).join("\n\n")}\n`,
    ]),
  );
}

interface TableSql extends DesiredTable {
  /** The commented CREATE TABLE statement with all its columns, for schema.sql. */
  fullCreate: string;
}

function buildTableSql(index: LexiconIndex, table: Table): TableSql {
  const { name, nsid, comment } = table;
  const indexedColumns = [findCreationTimeColumn(table), ...getLinkColumns(table)];
  const keyColumn: DesiredColumn = {
    name: "rkey",
    definition: `rkey TEXT NOT NULL AS (substr(uri, length('at://' || did || '/${nsid}/') + 1)) CHECK (${getRecordKeyCondition(table, SQLITE)})`,
    index: `CREATE INDEX IF NOT EXISTS "${name}:did" ON ${name} (did, rkey)`,
    isOverflow: false,
  };
  const fieldColumns = table.columns.map((column) => ({
    name: column.name,
    comment: column.comment,
    definition: printColumn(index, column),
    uncheckedDefinition: `"${column.name}" TEXT AS (${SQLITE.textAt(column.path)})`,
    isOverflow: column.isOverflow,
    index: indexedColumns.includes(column) ? printIndex(name, column) : undefined,
  }));
  const fixedDeclarations = [
    `uri TEXT NOT NULL PRIMARY KEY CHECK (uri GLOB 'at://*' AND instr(uri, '/${nsid}/') > 5)`,
    "did TEXT NOT NULL AS (substr(uri, 6, instr(substr(uri, 6), '/') - 1))",
    keyColumn.definition,
    "cid TEXT NOT NULL",
    `record TEXT NOT NULL CHECK (${SQLITE.textAt(["$type"])} IS '${nsid}')`,
  ].join(",\n  ");
  const fieldDeclarations = fieldColumns
    .filter(({ isOverflow }) => !isOverflow)
    .map((column) => [...sqlComment(column.comment), column.definition].join("\n  "));
  const printCreate = (declarations: string[]): string =>
    `CREATE TABLE IF NOT EXISTS ${name} (\n  ${declarations.join(",\n\n  ")}\n)`;
  return {
    name,
    create: printCreate([fixedDeclarations]),
    columns: [keyColumn, ...fieldColumns],
    fullCreate: [
      ...sqlComment(`${nsid}${comment && `: ${comment}`}`),
      `${printCreate([fixedDeclarations, ...fieldDeclarations])};`,
    ].join("\n"),
  };
}

function printIndex(tableName: string, { name, isNeverNull }: Column): string {
  // In brackets, a missing column is an error. In quotes, SQLite would read it as a string.
  const filter = isNeverNull ? "" : ` WHERE [${name}] IS NOT NULL`;
  return `CREATE INDEX IF NOT EXISTS "${tableName}:${name}" ON ${tableName} ([${name}])${filter}`;
}

/**
 * Converts a datetime to fixed-length UTC, so that it sorts as text. The offset is applied here
 * because SQLite rejects offsets over 14 hours. The GLOBs keep out "now", on which it fails.
 */
function toUtcExpression(raw: string): string {
  const format = "'%Y-%m-%dT%H:%M:%fZ'";
  const reverseOffset = `CASE substr(${raw}, -6, 1) WHEN '+' THEN '-' ELSE '+' END || substr(${raw}, -5)`;
  return `
    coalesce(CASE WHEN ${raw} GLOB '[0-9]*Z' THEN strftime(${format}, ${raw}, '+00:00')
      WHEN ${raw} GLOB '[0-9]*[+-]??:??' THEN strftime(${format}, substr(${raw}, -6, -99), ${reverseOffset})
    END, ${raw})
  `;
}

/** A CHECK enforces a required field, because NOT NULL cannot be added to a table with old rows. */
function printColumn(index: LexiconIndex, column: Column): string {
  const { name } = column;
  const raw = SQLITE.textAt(getValuePath(column));
  const type = column.schema ? COLUMN_TYPES[column.schema.type] : "TEXT";
  const check = `CHECK (\n    ${getColumnConditions(index, column, SQLITE).join("\n    AND ")}\n  )`;
  return `"${name}" ${type} AS (${isDatetime(column) ? toUtcExpression(raw) : raw}) CONSTRAINT ${name}_check ${check}`;
}
