import { FORMATS, STRING_FORMATS } from "../../lexicon/formats.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { StringFormat } from "../../lexicon/types.js";
import { markOf, type Files, type GeneratorInput } from "../generator.js";
import { snakeCase } from "../identifiers.js";
import {
  checkClause,
  conditionsFor,
  keyConditions,
  sqlComment,
  sqlString,
  valuePathOf,
  type Dialect,
} from "./conditions.js";
import functions from "./functions.sql?raw";
import { tablesFor, type Column, type Table } from "./tables.js";

const jsonAt = (path: string[]): string => ["record", ...path.map(sqlString)].join(" -> ");

const functionOf = (format: StringFormat): string => `atproto_is_${snakeCase(format, "")}`;

const POSTGRES: Dialect = {
  kinds: {
    string: ["'string'"],
    integer: ["'number'"],
    boolean: ["'boolean'"],
    array: ["'array'"],
    object: ["'object'"],
    null: ["'null'"],
  },
  kindAt: (path) => `jsonb_typeof(${jsonAt(path)})`,
  textAt: (path) => `${jsonAt(path.slice(0, -1))} ->> ${sqlString(path.at(-1) ?? "")}`,
  integerAt: (path) => `atproto_integer(${jsonAt(path)})`,
  itemsAt: (path) => `jsonb_array_length(nullif(${jsonAt(path)}, 'null'))`,
  bytesIn: (text) => `octet_length(${text})`,
  isDistinct: "IS DISTINCT FROM",
  isNotAscii: (text) => `${text} ~ '[^ -~]'`,
  hasFormat: (text, format) => `${functionOf(format)}(${text})`,
  hasNoFraction: (column, path) => `(${column} IS NOT NULL OR ${POSTGRES.textAt(path)} IS NULL)`,
  hasOnlyItems: (column, kind) =>
    `NOT jsonb_path_exists(${column}, 'strict $[*] ? (@.type() != "${kind.replace("integer", "number")}")')`,
};

export function generatePostgres(input: GeneratorInput): Files {
  const tables = tablesFor(input).map((table) => tableSql(input.index, table));
  const used = STRING_FORMATS.filter((format) =>
    tables.some((sql) => sql.includes(`${functionOf(format)}(`)),
  );
  const head = `-- ${markOf("postgres", "schema.sql")}
--
-- Run it again whenever it changes: it adds what is new, and loses no row. Every table takes:
--   INSERT INTO <table> (uri, cid, record) VALUES ($1, $2, $3)
--   ON CONFLICT (uri) DO UPDATE SET cid = excluded.cid, record = excluded.record;
-- The checks are NOT VALID, which holds new rows to them and leaves old rows be.`;
  return new Map([
    [
      "schema.sql",
      `${[head, functions.trim(), ...used.map(formatFunction), ...tables].join("\n\n")}\n`,
    ],
  ]);
}

function formatFunction(format: StringFormat): string {
  const {
    pattern,
    lengths: [least, most],
  } = FORMATS[format];
  const escaped = pattern.replace(
    /[^ -~]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `CREATE OR REPLACE FUNCTION ${functionOf(format)}(value text) RETURNS boolean
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE AS $$
  SELECT length(value) ${most === Infinity ? `>= ${least}` : `BETWEEN ${least} AND ${most}`} AND value ~ ${sqlString(`^(?:${escaped})$`)}
$$;`;
}

function tableSql(index: LexiconIndex, table: Table): string {
  const { name, nsid, comment, columns } = table;
  const create = `CREATE TABLE IF NOT EXISTS ${name} (
  uri text PRIMARY KEY CHECK (uri LIKE 'at://%/${nsid}/%'),
  did text NOT NULL GENERATED ALWAYS AS (split_part(uri, '/', 3)) STORED,
  rkey text NOT NULL GENERATED ALWAYS AS (split_part(uri, '/', 5)) STORED CHECK (${keyConditions(table, POSTGRES)}),
  cid text NOT NULL,
  record jsonb NOT NULL CHECK (record ->> '$type' IS NOT DISTINCT FROM '${nsid}')
);
CREATE INDEX IF NOT EXISTS "${name}:did" ON ${name} (did, rkey);`;
  const changes = columns.map((column) => columnSql(index, column));
  return [
    ...sqlComment(`${nsid}${comment && `: ${comment}`}`),
    create,
    ...(changes.length ? [`ALTER TABLE ${name}\n${changes.join(",\n\n")};`] : []),
  ].join("\n");
}

function columnSql(index: LexiconIndex, column: Column): string {
  const { name, comment, isNeverNull } = column;
  const [type, value] = typeAndValueOf(column);
  const conditions = conditionsFor(index, column, POSTGRES);
  const clauses = [
    `ADD COLUMN IF NOT EXISTS "${name}" ${type}${isNeverNull ? " NOT NULL" : ""} GENERATED ALWAYS AS (${value}) STORED`,
    `DROP CONSTRAINT IF EXISTS ${name}_check`,
    ...(conditions.length
      ? [`ADD CONSTRAINT ${name}_check ${checkClause(conditions, "  ")} NOT VALID`]
      : []),
  ];
  return `  ${[...sqlComment(comment), clauses.join(",\n  ")].join("\n  ")}`;
}

function typeAndValueOf(column: Column): [type: string, value: string] {
  const { schema, path } = column;
  switch (schema?.type) {
    case "boolean":
      return ["boolean", `atproto_boolean(${jsonAt(path)})`];
    case "integer":
      return ["bigint", POSTGRES.integerAt(path)];
    case "string":
      return schema.format === "datetime"
        ? ["timestamptz", `atproto_datetime(${POSTGRES.textAt(path)})`]
        : ["text", POSTGRES.textAt(path)];
    case "bytes":
    case "cid-link":
      return ["text", POSTGRES.textAt(valuePathOf(column))];
    default:
      return ["jsonb", `nullif(${jsonAt(path)}, 'null')`];
  }
}
