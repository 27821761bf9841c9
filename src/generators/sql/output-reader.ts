import type { NameRegistry } from "../stable-names/name-registry.js";
import { matchAllGroups, type OutputReader } from "../stable-names/output-reader.js";
import { getColumnKey, getColumnScope } from "./table-model.js";

interface ParsedColumn {
  table: string;
  name: string;
  type: string;
  path: string[];
}

const SQL_STRING_PATTERN = "'((?:[^']|'')*)'";
const COLUMN_PATTERN =
  /^ {2}(?:ADD COLUMN IF NOT EXISTS )?"(\w+)" (\w+)(?: NOT NULL)?(?: GENERATED ALWAYS)? AS \(\s*(.*)/gm;

function parseJsonPath(expression: string): string[] {
  const unescapeQuotes = (text = ""): string => text.replaceAll("''", "'");
  const sqlitePath = new RegExp(`json_extract\\(record, ${SQL_STRING_PATTERN}`).exec(
    expression,
  )?.[1];
  const keys =
    sqlitePath === undefined
      ? matchAllGroups(expression, new RegExp(`->>? ${SQL_STRING_PATTERN}`, "g")).map(([key]) =>
          unescapeQuotes(key),
        )
      : matchAllGroups(unescapeQuotes(sqlitePath), /\.(\w+)|\."([^"]*)"/g).map((groups) =>
          groups.join(""),
        );
  return keys.length > 1 && /^\$(bytes|link)$/.test(keys.at(-1) ?? "") ? keys.slice(0, -1) : keys;
}

function parseColumns(text: string): ParsedColumn[] {
  return text
    .split(/^CREATE TABLE IF NOT EXISTS /m)
    .slice(1)
    .flatMap((part) =>
      matchAllGroups(part, COLUMN_PATTERN).map(([name = "", type = "", expression = ""]) => ({
        table: part.slice(0, part.indexOf(" ")),
        name,
        type,
        path: parseJsonPath(expression),
      })),
    );
}

function recoverNames(text: string, file: string, names: NameRegistry): void {
  if (file !== "schema.sql") return;
  for (const { table, name, path } of parseColumns(text))
    names.getScope(getColumnScope(table)).set(getColumnKey(path), name);
}

function readTypes(text: string): Map<string, string> {
  return new Map(
    parseColumns(text).map(({ table, name, type, path }) => [
      `${table}.${name}`,
      `${type} from ${getColumnKey(path)}`,
    ]),
  );
}

export const sqlOutputReader: OutputReader = { recoverNames, readTypes };
