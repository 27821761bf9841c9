import { groupsIn, type OutputReader } from "../names/output-reader.js";
import type { NameRecord } from "../names/record.js";
import { columnKeyOf, columnScopeOf } from "./tables.js";

interface ReadColumn {
  table: string;
  name: string;
  type: string;
  path: string[];
}

const TEXT = "'((?:[^']|'')*)'";
const COLUMN =
  /^ {2}(?:ADD COLUMN IF NOT EXISTS )?"(\w+)" (\w+)(?: NOT NULL)?(?: GENERATED ALWAYS)? AS \(\s*(.*)/gm;

function pathIn(expression: string): string[] {
  const unquoted = (text = ""): string => text.replaceAll("''", "'");
  const located = new RegExp(`json_extract\\(record, ${TEXT}`).exec(expression)?.[1];
  const keys =
    located === undefined
      ? groupsIn(expression, new RegExp(`->>? ${TEXT}`, "g")).map(([key]) => unquoted(key))
      : groupsIn(unquoted(located), /\.(\w+)|\."([^"]*)"/g).map((groups) => groups.join(""));
  return keys.length > 1 && /^\$(bytes|link)$/.test(keys.at(-1) ?? "") ? keys.slice(0, -1) : keys;
}

function columnsIn(text: string): ReadColumn[] {
  return text
    .split(/^CREATE TABLE IF NOT EXISTS /m)
    .slice(1)
    .flatMap((part) =>
      groupsIn(part, COLUMN).map(([name = "", type = "", expression = ""]) => ({
        table: part.slice(0, part.indexOf(" ")),
        name,
        type,
        path: pathIn(expression),
      })),
    );
}

function recoverNames(text: string, file: string, names: NameRecord): void {
  for (const { table, name, path } of file === "schema.sql" ? columnsIn(text) : [])
    names.namesIn(columnScopeOf(table)).set(columnKeyOf(path), name);
}

function typesIn(text: string): Map<string, string> {
  return new Map(
    columnsIn(text).map(({ table, name, type, path }) => [
      `${table}.${name}`,
      `${type} from ${columnKeyOf(path)}`,
    ]),
  );
}

export const reader: OutputReader = { recoverNames, typesIn };
