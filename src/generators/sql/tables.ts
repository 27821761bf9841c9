import { fingerprintOf } from "../../common/fingerprint.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { dataOf, type Field, type ObjectSchema, type RefSchema } from "../../lexicon/types.js";
import { getObjectFields, type ObjectField } from "../fields.js";
import type { GeneratorInput } from "../generator.js";
import { shortenName, snakeCase } from "../identifiers.js";
import { NameRecord, type StableNamer } from "../names/record.js";
import { summaryOf } from "../prose/description.js";

/** PostgreSQL cuts a name at 63 bytes, and a column's check adds `_check` to it. */
const [MAX_TABLE_NAME, MAX_COLUMN_NAME] = [56, 57];
/** Both databases refuse a table with too many. The rest is still in `record`. */
const MAX_COLUMNS = 300;
const MAX_FIELDS = 3000;
const MAX_PATH_DEPTH = 3;

/** Ours, and those that the databases keep for themselves. */
const RESERVED_COLUMN_NAME = /^(uri|did|rkey|cid|record|tableoid|xmin|xmax|cmin|cmax|ctid|rowid|oid)$/;

export interface Column extends Omit<ObjectField, "schema" | "key"> {
  name: string;
  /** The keys that lead to it in the record. */
  path: string[];
  /** With a ref followed. Undefined if it may be anything. */
  schema: Exclude<Field, RefSchema> | undefined;
  /** The lexicon that the schema's refs are relative to. */
  nsid: string;
  isNeverNull: boolean;
  /** There is no room for it in a new table. */
  isOverflow: boolean;
  comment: string;
}

export interface Table {
  name: string;
  nsid: string;
  key: string;
  comment: string;
  columns: Column[];
}

export const getColumnScope = (table: string): string => `${table} columns`;
export const getColumnKey = (path: string[]): string =>
  path.map((key) => (/^\w+$/.test(key) ? key : JSON.stringify(key))).join(".");

/**
 * Other people's records are not indexed here, even where their defs are used.
 * @param room How many fields get a column. One that has had a column keeps it in any case.
 */
export function buildTables(
  { index, chosen, names = new NameRecord() }: GeneratorInput,
  room = MAX_COLUMNS,
): Table[] {
  return chosen.flatMap(({ id, defs: { main } }) => {
    if (main?.type !== "record") return [];
    const namer = names.createNamer(getColumnScope(tableNameOf(id)), [], "_");
    const columns = assignColumnNames(collectColumns(index, main.record, id), namer, room);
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
  return shortenName(name.replace(/^sqlite_/, "_$&"), MAX_TABLE_NAME);
}

/** The record's own fields, and then those of the objects in it. */
function collectColumns(index: LexiconIndex, record: ObjectSchema, nsid: string): Column[] {
  const columns: Column[] = [];
  const queue: { object: ObjectSchema; parent: Pick<Column, "path" | "nsid" | "isNeverNull"> }[] = [
    { object: record, parent: { path: [], nsid, isNeverNull: true } },
  ];
  for (const { object, parent } of queue) {
    for (const { key, schema: written, ...presence } of getObjectFields(
      index,
      object,
      parent.nsid,
      true,
    )) {
      // SQLite's paths cannot spell other keys.
      if (!/^[ !#-[\]-~]+$/.test(key) || columns.length === MAX_FIELDS) continue;
      const path = [...parent.path, key];
      const target = followRef(index, written, parent.nsid);
      const isNeverNull =
        parent.isNeverNull &&
        presence.isRequired &&
        !presence.isNullable &&
        target.schema !== undefined;
      const column = {
        ...presence,
        ...target,
        name: "",
        path,
        isNeverNull,
        isSpare: false,
        comment: summaryOf(written.description),
      };
      columns.push(column);
      if (target.schema?.type === "object" && path.length < MAX_PATH_DEPTH)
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

/** Where two new ones want one name, neither gets it. */
function assignColumnNames(all: Column[], namer: StableNamer, room: number): Column[] {
  const keyOf = ({ path }: Column): string => getColumnKey(path);
  namer.carryOverRespelledKeys(all.map(keyOf));
  let [free, spare] = [room, MAX_COLUMNS].map(
    (most) => most - all.filter((each) => namer.has(keyOf(each))).length,
  ) as [number, number];
  const columns = all
    .filter((column) => namer.has(keyOf(column)) || spare-- > 0)
    .map((column) => ({ ...column, isSpare: !namer.has(keyOf(column)) && free-- <= 0 }));
  const wanted = columns.map(({ path }) => {
    const name = path.map((key) => snakeCase(key, "field")).join("_");
    return shortenName(RESERVED_COLUMN_NAME.test(name) ? `record_${name}` : name, MAX_COLUMN_NAME, path);
  });
  return columns.map((column, at) => {
    const plain = wanted[at] ?? "";
    const unique = `${plain.slice(0, MAX_COLUMN_NAME - 9)}_${fingerprintOf(column.path)}`;
    const first = wanted.indexOf(plain) === wanted.lastIndexOf(plain) ? plain : unique;
    const name = column.isSpare
      ? namer.unrecorded.take(first, unique)
      : namer.take(keyOf(column), first, unique);
    return { ...column, name };
  });
}

export function isDatetime({ schema }: Column): boolean {
  return schema?.type === "string" && schema.format === "datetime";
}

/** The links to records and accounts. */
export function getLinkColumns({ columns }: Table): Column[] {
  return columns.filter(
    ({ schema, isOverflow: isSpare }) =>
      !isSpare &&
      schema?.type === "string" &&
      /^(at-uri|did|at-identifier)$/.test(schema.format ?? ""),
  );
}

/** `createdAt`, or else another time that every record has. */
export function findCreationTimeColumn({ columns }: Table): Column | undefined {
  const times = columns.filter(
    (each) => !each.isOverflow && each.path.length === 1 && isDatetime(each),
  );
  return (
    times.find(({ name }) => /^created(_at)?$/.test(name)) ??
    times
      .filter(({ name, isRequired }) => isRequired || name === "published_at")
      .sort((a, b) => (a.name < b.name ? -1 : 1))[0]
  );
}
