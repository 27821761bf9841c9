import { computeFingerprint } from "../../common/fingerprint.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { FORMATS, STRING_FORMATS } from "../../lexicon/string-formats.js";
import type { StringFormat } from "../../lexicon/types.js";
import { getGeneratedMarker, type GeneratedFiles, type GeneratorInput } from "../generator.js";
import { snakeCase } from "../identifiers.js";
import {
  getColumnConditions,
  getRecordKeyCondition,
  getValuePath,
  sqlComment,
  sqlString,
  type Dialect,
} from "./check-constraints.js";
import converge from "./converge.sql?raw";
import functions from "./functions.sql?raw";
import {
  buildTables,
  findCreationTimeColumn,
  getLinkColumns,
  type Column,
  type Table,
} from "./table-model.js";

const jsonAt = (path: string[]): string => ["record", ...path.map(sqlString)].join(" -> ");

const getFormatFunctionName = (format: StringFormat): string =>
  `atproto_is_${snakeCase(format, "")}`;

const POSTGRES: Dialect = {
  typeNames: {
    string: ["'string'"],
    integer: ["'number'"],
    boolean: ["'boolean'"],
    array: ["'array'"],
    object: ["'object'"],
    null: ["'null'"],
  },
  typeAt: (path) => `jsonb_typeof(${jsonAt(path)})`,
  textAt: (path) => `${jsonAt(path.slice(0, -1))} ->> ${sqlString(path.at(-1) ?? "")}`,
  integerAt: (path) => `atproto_integer(${jsonAt(path)})`,
  arrayLengthAt: (path) => `jsonb_array_length(nullif(${jsonAt(path)}, 'null'))`,
  columnValue: (column) => `(${getColumnExpression(column).value})`,
  byteLength: (text) => `octet_length(${text})`,
  distinctOperator: "IS DISTINCT FROM",
  isNotAscii: (text) => `${text} ~ '[^ -~]'`,
  hasFormat: (text, format) => `${getFormatFunctionName(format)}(${text})`,
  hasNoFraction: (column, path) => `(${column} IS NOT NULL OR ${POSTGRES.textAt(path)} IS NULL)`,
  hasOnlyItemsOfType: (column, type) =>
    `NOT jsonb_path_exists(${column}, 'strict $[*] ? (@.type() != "${type.replace("integer", "number")}")')`,
};

const LOCK_STATEMENTS = `-- Servers that start together take turns.
PERFORM pg_advisory_xact_lock(hashtext('tsp-lexicon'));
PERFORM set_config('lock_timeout', '5s', true) WHERE current_setting('lock_timeout') = '0';`;

export function generatePostgres(input: GeneratorInput): GeneratedFiles {
  const tables = buildTables(input).map((table) => printTable(input.index, table));
  const usedFormats = STRING_FORMATS.filter((format) =>
    tables.some((sql) => sql.includes(`${getFormatFunctionName(format)}(`)),
  );
  const head = `-- ${getGeneratedMarker("postgres", "schema.sql")}
--
-- Run it again whenever it changes: it brings the tables up to date, and loses no row. Every table takes:
--   INSERT INTO <table> (uri, cid, record) VALUES ($1, $2, $3)
--   ON CONFLICT (uri) DO UPDATE SET cid = excluded.cid, record = excluded.record;
-- It is one statement, and so one transaction, which may also be a part of yours.`;
  const body = [
    LOCK_STATEMENTS,
    functions.trim(),
    ...usedFormats.map(printFormatFunction),
    converge.trim(),
    ...tables,
  ].join("\n\n");
  return new Map([
    ["schema.sql", `${head}\nDO ${dollarQuote("schema", ` BEGIN\n\n${body}\n\nEND `)};\n`],
  ]);
}

/** Dollar-quotes text, extending the tag until it does not occur in the text. */
function dollarQuote(tag: string, text: string): string {
  return text.includes(`$${tag}`)
    ? dollarQuote(`${tag}_${computeFingerprint(text)}`, text)
    : `$${tag}$${text}$${tag}$`;
}

function printFormatFunction(format: StringFormat): string {
  const { pattern, lengths } = FORMATS[format];
  const [min, max] = lengths;
  const escaped = pattern.replace(
    /[^ -~]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  const matches = (text: string): string => `value ~ ${sqlString(`^(?:${text})$`)}`;
  // Bounded repetition is many times slower, and a name of up to 63 characters cannot have a label
  // that is too long, so short names use an unbounded pattern.
  const unbounded = escaped.replace(/\{0,6[12]\}/g, "*");
  const longestName =
    format === "at-uri"
      ? "greatest(length(split_part(value, '/', 3)), length(split_part(value, '/', 4)))"
      : "length(value)";
  const condition =
    unbounded === escaped
      ? matches(escaped)
      : `CASE WHEN ${longestName} <= 63\n    THEN ${matches(unbounded)}\n    ELSE ${matches(escaped)}\n  END`;
  return `CREATE OR REPLACE FUNCTION ${getFormatFunctionName(format)}(value text) RETURNS boolean
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$ BEGIN
  RETURN length(value) ${max === Infinity ? `>= ${min}` : `BETWEEN ${min} AND ${max}`} AND ${condition};
END $$;`;
}

/** Declares the columns in a temporary table, which converge.sql compares the real table with. */
function printTable(index: LexiconIndex, table: Table): string {
  const { name, nsid, comment, columns } = table;
  const printCheck = (rule: string, conditions: string[]): string =>
    `  IF NOT (${conditions.join("\n    AND ")})\n  THEN RETURN atproto_refuse('${name}', '${rule}_check'); END IF;\n`;
  const checks = [
    printCheck(`${name.slice(0, 52)}_rkey`, [getRecordKeyCondition(table, POSTGRES)]),
    ...columns.map((column) =>
      printCheck(column.name, getColumnConditions(index, column, POSTGRES)),
    ),
  ];
  const printIndex = (column: Column, method: string): string =>
    `CREATE INDEX ON atproto_wanted${method} ("${column.name}")${column.isNeverNull ? "" : ` WHERE "${column.name}" IS NOT NULL`};`;
  const timeColumn = findCreationTimeColumn(table);
  return [
    ...sqlComment(`${nsid}${comment && `: ${comment}`}`),
    `CREATE TABLE IF NOT EXISTS ${name} (
  uri text PRIMARY KEY CHECK (uri LIKE 'at://%/${nsid}/%'),
  did text NOT NULL GENERATED ALWAYS AS (split_part(uri, '/', 3)) STORED,
  rkey text NOT NULL GENERATED ALWAYS AS (split_part(uri, '/', 5)) STORED,
  cid text NOT NULL,
  record jsonb NOT NULL CHECK (record ->> '$type' IS NOT DISTINCT FROM '${nsid}')
);`,
    "CREATE TEMP TABLE atproto_wanted (",
    ["  did text, rkey text, record jsonb", ...columns.map(printColumn)].join(",\n"),
    ");",
    "CREATE INDEX ON atproto_wanted (did, rkey);",
    ...(timeColumn ? [printIndex(timeColumn, "")] : []),
    // A B-tree index would reject the longest valid URIs.
    ...getLinkColumns(table).map((column) => printIndex(column, " USING spgist")),
    `CALL pg_temp.atproto_converge('${name}', ${dollarQuote("checks", `\n${checks.join("")}`)});`,
  ].join("\n");
}

function printColumn(column: Column): string {
  const { name, comment, isNeverNull } = column;
  const { type, value } = getColumnExpression(column);
  const lines = [
    ...sqlComment(comment),
    `"${name}" ${type}${isNeverNull ? " NOT NULL" : ""} GENERATED ALWAYS AS (${value}) STORED`,
  ];
  return `  ${lines.join("\n  ")}`;
}

function getColumnExpression(column: Column): { type: string; value: string } {
  const { schema, path } = column;
  const asJson = { type: "jsonb", value: `nullif(${jsonAt(path)}, 'null')` };
  if (!schema) return asJson;
  switch (schema.type) {
    case "boolean":
      return { type: "boolean", value: `atproto_boolean(${jsonAt(path)})` };
    case "integer":
      return { type: "bigint", value: POSTGRES.integerAt(path) };
    case "string":
      return schema.format === "datetime"
        ? { type: "timestamptz", value: `atproto_datetime(${POSTGRES.textAt(path)})` }
        : { type: "text", value: POSTGRES.textAt(path) };
    case "bytes":
    case "cid-link":
      return { type: "text", value: POSTGRES.textAt(getValuePath(column)) };
    case "blob":
    case "array":
    case "object":
    case "union":
    case "unknown":
      return asJson;
    default:
      schema satisfies never;
      return asJson;
  }
}
