import { FORMATS } from "../../lexicon/formats.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { StringFormat } from "../../lexicon/types.js";
import { markOf, type Files, type GeneratorInput } from "../generator.js";
import {
  getColumnConditions,
  getRecordKeyCondition,
  sqlComment,
  sqlString,
  getValuePath,
  type Dialect,
} from "./conditions.js";
import { buildMigrationQuery, type DesiredColumn, type DesiredTable } from "./sqlite-plan.js";
import {
  findCreationTimeColumn,
  isDatetime,
  getLinkColumns,
  buildTables,
  type Column,
  type Table,
} from "./tables.js";

const jsonPathArguments = (path: string[]): string =>
  `record, ${sqlString(`$${path.map((key) => (/^\w+$/.test(key) ? `.${key}` : `."${key}"`)).join("")}`)}`;

/** Cloudflare D1 allows 100 in a table. Five are not those of fields, and a few are left for the user. */
const MAX_COLUMNS = 90;
/** Where the shell keeps the steps while it runs them. */
const STEPS_FILE = "tsp-lexicon-steps.tmp";

/**
 * SQLite has no regular expressions of its own, so these only rule out what is plainly something else.
 * D1 allows 50 bytes in each.
 */
const FORMAT_GLOBS: Partial<Record<StringFormat, string>> = {
  "at-uri": "at://*",
  datetime: "[0-9]???-[01]?-[0-3]?T[0-2]?:[0-5]?:[0-5][0-9]*",
  did: "did:?*:?*",
  handle: "?*.?*",
  nsid: "?*.?*.?*",
  uri: "?*:?*",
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
    const [least, most] = FORMATS[format].lengths;
    const length = `length(${text}) ${most === Infinity ? `>= ${least}` : least === most ? `= ${most}` : `BETWEEN ${least} AND ${most}`}`;
    return FORMAT_GLOBS[format] ? `${length} AND ${text} GLOB '${FORMAT_GLOBS[format]}'` : length;
  },
  hasNoFraction: (column) =>
    `${column} = round(${column}) AND abs(${column}) <= ${Number.MAX_SAFE_INTEGER}`,
  hasOnlyItemsOfType: () => undefined,
};

export function generateSqlite(input: GeneratorInput): Files {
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
      ...tables.map(({ whole }) => whole),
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
      `-- ${markOf("sqlite", name)}\n--\n${parts.filter(Boolean).join("\n\n")}\n`,
    ]),
  );
}

function buildTableSql(index: LexiconIndex, table: Table): DesiredTable & { whole: string } {
  const { name, nsid, comment } = table;
  const time = findCreationTimeColumn(table);
  const links = getLinkColumns(table);
  // In brackets, a column that is not there is an error. In quotes it would be a string.
  const indexOn = (label: string, columns: string, rest = ""): string =>
    `CREATE INDEX IF NOT EXISTS "${name}:${label}" ON ${name} (${columns})${rest}`;
  const key: DesiredColumn = {
    name: "rkey",
    definition: `rkey TEXT NOT NULL AS (substr(uri, length('at://' || did || '/${nsid}/') + 1)) CHECK (${getRecordKeyCondition(table, SQLITE)})`,
    index: indexOn("did", "did, rkey"),
    isOverflow: false,
  };
  const fields = table.columns.map((column) => ({
    name: column.name,
    comment: column.comment,
    definition: printColumn(index, column),
    unchecked: `"${column.name}" TEXT AS (${SQLITE.textAt(column.path)})`,
    isSpare: column.isOverflow,
    index:
      column === time || links.includes(column)
        ? indexOn(
            column.name,
            `[${column.name}]`,
            column.isNeverNull ? "" : ` WHERE [${column.name}] IS NOT NULL`,
          )
        : undefined,
  }));
  const create = (rest: string[]): string => {
    const own = [
      `uri TEXT NOT NULL PRIMARY KEY CHECK (uri GLOB 'at://*' AND instr(uri, '/${nsid}/') > 5)`,
      "did TEXT NOT NULL AS (substr(uri, 6, instr(substr(uri, 6), '/') - 1))",
      key.definition,
      "cid TEXT NOT NULL",
      `record TEXT NOT NULL CHECK (${SQLITE.textAt(["$type"])} IS '${nsid}')`,
    ];
    return `CREATE TABLE IF NOT EXISTS ${name} (\n  ${[own.join(",\n  "), ...rest].join(",\n\n  ")}\n)`;
  };
  const declarations = fields
    .filter(({ isSpare }) => !isSpare)
    .map((field) => [...sqlComment(field.comment), field.definition].join("\n  "));
  return {
    name,
    create: create([]),
    columns: [key, ...fields],
    whole: [...sqlComment(`${nsid}${comment && `: ${comment}`}`), `${create(declarations)};`].join(
      "\n",
    ),
  };
}

/** In UTC and of one length, so that they sort. SQLite itself knows no offset over 14 hours, and fails on "now". */
function toUtcExpression(raw: string): string {
  const format = "'%Y-%m-%dT%H:%M:%fZ'";
  const back = `CASE substr(${raw}, -6, 1) WHEN '+' THEN '-' ELSE '+' END || substr(${raw}, -5)`;
  return `
    coalesce(CASE WHEN ${raw} GLOB '[0-9]*Z' THEN strftime(${format}, ${raw}, '+00:00')
      WHEN ${raw} GLOB '[0-9]*[+-]??:??' THEN strftime(${format}, substr(${raw}, -6, -99), ${back})
    END, ${raw})
  `;
}

/** A required field is held by its check, since NOT NULL could not be added over old rows. */
function printColumn(index: LexiconIndex, column: Column): string {
  const { name, schema } = column;
  const raw = SQLITE.textAt(getValuePath(column));
  const type = schema?.type === "integer" || schema?.type === "boolean" ? "INTEGER" : "TEXT";
  const check = `CHECK (\n    ${getColumnConditions(index, column, SQLITE).join("\n    AND ")}\n  )`;
  return `"${name}" ${type} AS (${isDatetime(column) ? toUtcExpression(raw) : raw}) CONSTRAINT ${name}_check ${check}`;
}
