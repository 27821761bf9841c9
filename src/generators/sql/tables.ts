import { fingerprintOf } from "../../common/fingerprint.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { dataOf, type Field, type ObjectSchema, type RefSchema } from "../../lexicon/types.js";
import { fieldsOf, type ObjectField } from "../fields.js";
import type { GeneratorInput } from "../generator.js";
import { shortened, snakeCase } from "../identifiers.js";
import { summaryOf } from "../prose/description.js";

/** PostgreSQL cuts a name at 63 bytes, and a column's check adds `_check` to it. */
const [MAX_TABLE_NAME, MAX_COLUMN_NAME] = [56, 57];
/** Both databases refuse a table with too many. The rest is still in `record`. */
const MAX_COLUMNS = 300;
const MAX_PATH = 3;

/** Ours, and those that the databases keep for themselves. */
const TAKEN = /^(uri|did|rkey|cid|record|tableoid|xmin|xmax|cmin|cmax|ctid|rowid|oid)$/;

export interface Column extends Omit<ObjectField, "schema" | "key"> {
  name: string;
  /** The keys that lead to it in the record. */
  path: string[];
  /** With a ref followed. Undefined if it may be anything. */
  schema: Exclude<Field, RefSchema> | undefined;
  /** The lexicon that the schema's refs are relative to. */
  nsid: string;
  isNeverNull: boolean;
  comment: string;
}

export interface Table {
  name: string;
  nsid: string;
  key: string;
  comment: string;
  columns: Column[];
}

/** Other people's records are not indexed here, even where their defs are used. */
export function tablesFor({ index, chosen }: GeneratorInput): Table[] {
  return chosen.flatMap(({ id, defs: { main } }) => {
    if (main?.type !== "record") return [];
    const columns = named(columnsIn(index, main.record, id));
    return {
      name: tableNameOf(id),
      nsid: id,
      key: main.key,
      comment: summaryOf(main.description),
      columns,
    };
  });
}

/** It depends on the NSID alone, and no two NSIDs share one, so a new lexicon never takes an old table. */
export function tableNameOf(nsid: string): string {
  const name = nsid.toLowerCase().replaceAll("-", "__").replaceAll(".", "_");
  return shortened(name.replace(/^sqlite_/, "_$&"), MAX_TABLE_NAME);
}

/** The record's own fields, and then those of the objects in it. */
function columnsIn(index: LexiconIndex, record: ObjectSchema, nsid: string): Column[] {
  const columns: Column[] = [];
  const queue: { object: ObjectSchema; parent: Pick<Column, "path" | "nsid" | "isNeverNull"> }[] = [
    { object: record, parent: { path: [], nsid, isNeverNull: true } },
  ];
  for (const { object, parent } of queue) {
    for (const { key, schema: written, ...presence } of fieldsOf(
      index,
      object,
      parent.nsid,
      true,
    )) {
      // SQLite's paths cannot spell other keys.
      if (!/^[ !#-[\]-~]+$/.test(key) || columns.length === MAX_COLUMNS) continue;
      const path = [...parent.path, key];
      const target = followRef(index, written, parent.nsid);
      const isNeverNull =
        parent.isNeverNull &&
        presence.isRequired &&
        !presence.mayBeNull &&
        target.schema !== undefined;
      const column = {
        ...presence,
        ...target,
        name: "",
        path,
        isNeverNull,
        comment: summaryOf(written.description),
      };
      columns.push(column);
      if (target.schema?.type === "object" && path.length < MAX_PATH)
        queue.push({ object: target.schema, parent: column });
    }
  }
  return columns;
}

export function followRef(
  index: LexiconIndex,
  schema: Field,
  nsid: string,
): Pick<Column, "schema" | "nsid"> {
  if (schema.type !== "ref") return { schema, nsid };
  const found = index.resolve(schema.ref, nsid);
  if (found?.def.type === "token") return { schema: { type: "string", const: found.ref }, nsid };
  return { schema: found && dataOf(found.def), nsid: found?.nsid ?? nsid };
}

/** Where two want one name, neither gets it, so that a name never passes from one field to another. */
function named(columns: Column[]): Column[] {
  const wanted = columns.map(({ path }) => {
    const name = path.map((key) => snakeCase(key, "field")).join("_");
    return shortened(TAKEN.test(name) ? `record_${name}` : name, MAX_COLUMN_NAME, path);
  });
  return columns.map((column, at) => {
    const name = wanted[at] ?? "";
    const isShared = wanted.indexOf(name) !== wanted.lastIndexOf(name);
    return {
      ...column,
      name: isShared ? `${name.slice(0, MAX_COLUMN_NAME - 9)}_${fingerprintOf(column.path)}` : name,
    };
  });
}
