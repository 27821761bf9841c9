import { computeFingerprint } from "../../common/fingerprint.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import {
  getDataSchema,
  type Field,
  type ObjectSchema,
  type RefSchema,
} from "../../lexicon/types.js";
import type { GeneratorInput } from "../generator.js";
import { shortenName, snakeCase } from "../identifiers.js";
import { summarizeDescription } from "../prose/parse-description.js";
import { getObjectFields, type ObjectField } from "../schema-helpers.js";
import { NameRegistry, type StableNamer } from "../stable-names/name-registry.js";

/** PostgreSQL truncates names at 63 bytes, and a column's constraint adds `_check` to its name. */
const MAX_COLUMN_NAME = 57;
const MAX_TABLE_NAME = 56;
/** Both databases limit the number of columns. Further fields are still available in `record`. */
const MAX_COLUMNS = 300;
const MAX_FIELDS = 3000;
const MAX_PATH_DEPTH = 3;

/** The fixed columns of every table, and the system columns of both databases. */
const RESERVED_COLUMN_NAME =
  /^(uri|did|rkey|cid|record|tableoid|xmin|xmax|cmin|cmax|ctid|rowid|oid)$/;

export type ColumnSchema = Exclude<Field, RefSchema>;

export interface Column extends Omit<ObjectField, "schema" | "key"> {
  name: string;
  /** The path of the field in the record. */
  path: string[];
  /** The field's schema, with a ref resolved. Undefined if the value may be anything. */
  schema: ColumnSchema | undefined;
  /** The lexicon that the schema's refs are relative to. */
  nsid: string;
  isNeverNull: boolean;
  /** The column is beyond the column limit, so it is left out of a new table. */
  isOverflow: boolean;
  comment: string;
}

export interface Table {
  name: string;
  nsid: string;
  recordKey: string;
  comment: string;
  columns: Column[];
}

export const getColumnScope = (table: string): string => `${table} columns`;
export const getColumnKey = (path: string[]): string =>
  path.map((key) => (/^\w+$/.test(key) ? key : JSON.stringify(key))).join(".");

/**
 * Builds a table for each chosen record. Records that are only dependencies get none.
 * @param maxColumns How many fields get a column. A field that already has one always keeps it.
 */
export function buildTables(
  { index, chosen, names = new NameRegistry() }: GeneratorInput,
  maxColumns = MAX_COLUMNS,
): Table[] {
  return chosen.flatMap(({ id, defs: { main } }) => {
    if (main?.type !== "record") return [];
    const namer = names.createNamer(getColumnScope(toTableName(id)), [], "_");
    const columns = assignColumnNames(collectColumns(index, main.record, id), namer, maxColumns);
    return {
      name: toTableName(id),
      nsid: id,
      recordKey: main.key,
      comment: summarizeDescription(main.description),
      columns,
    };
  });
}

/** The name is unique and depends only on the NSID, so a new lexicon never reuses an old table. */
export function toTableName(nsid: string): string {
  const name = nsid.toLowerCase().replaceAll("-", "__").replaceAll(".", "_");
  return shortenName(name.replace(/^sqlite_/, "_$&"), MAX_TABLE_NAME);
}

/** Collects the record's own fields first, and then those of nested objects, breadth first. */
function collectColumns(index: LexiconIndex, record: ObjectSchema, nsid: string): Column[] {
  const columns: Column[] = [];
  const queue: { object: ObjectSchema; parent: Pick<Column, "path" | "nsid" | "isNeverNull"> }[] = [
    { object: record, parent: { path: [], nsid, isNeverNull: true } },
  ];
  for (const { object, parent } of queue) {
    for (const field of getObjectFields(index, object, parent.nsid, true)) {
      const { key, isRequired, isNullable } = field;
      // SQLite's JSON paths cannot express other keys.
      if (!/^[ !#-[\]-~]+$/.test(key) || columns.length === MAX_FIELDS) continue;
      const target = followRef(index, field.schema, parent.nsid);
      const column: Column = {
        ...target,
        name: "",
        path: [...parent.path, key],
        isRequired,
        isNullable,
        isNeverNull: parent.isNeverNull && isRequired && !isNullable && target.schema !== undefined,
        isOverflow: false,
        comment: summarizeDescription(field.schema.description),
      };
      columns.push(column);
      if (target.schema?.type === "object" && column.path.length < MAX_PATH_DEPTH)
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
  return { schema: found && getDataSchema(found.def), nsid: found?.nsid ?? nsid };
}

/** If two new columns would have the same name, both get a hash appended. */
function assignColumnNames(all: Column[], namer: StableNamer, maxColumns: number): Column[] {
  namer.carryOverRespelledKeys(all.map(({ path }) => getColumnKey(path)));
  const columns = applyColumnLimits(all, namer, maxColumns);
  const plainNames = columns.map(({ path }) => {
    const name = path.map((key) => snakeCase(key, "field")).join("_");
    return shortenName(
      RESERVED_COLUMN_NAME.test(name) ? `record_${name}` : name,
      MAX_COLUMN_NAME,
      path,
    );
  });
  return columns.map((column, position) => {
    const plain = plainNames[position] ?? "";
    const hashed = `${plain.slice(0, MAX_COLUMN_NAME - 9)}_${computeFingerprint(column.path)}`;
    const preferred = plainNames.indexOf(plain) === plainNames.lastIndexOf(plain) ? plain : hashed;
    const name = column.isOverflow
      ? namer.unrecorded.take(preferred, hashed)
      : namer.take(getColumnKey(column.path), preferred, hashed);
    return { ...column, name };
  });
}

/** Marks new columns beyond `maxColumns` as overflow, and drops those beyond MAX_COLUMNS. */
function applyColumnLimits(columns: Column[], namer: StableNamer, maxColumns: number): Column[] {
  const hasName = ({ path }: Column): boolean => namer.has(getColumnKey(path));
  let count = columns.filter(hasName).length;
  return columns.flatMap((column) => {
    if (hasName(column)) return column;
    count++;
    return count > MAX_COLUMNS ? [] : { ...column, isOverflow: count > maxColumns };
  });
}

export function isDatetime({ schema }: Column): boolean {
  return schema?.type === "string" && schema.format === "datetime";
}

/** The columns that refer to records or accounts. */
export function getLinkColumns({ columns }: Table): Column[] {
  return columns.filter(
    ({ schema, isOverflow }) =>
      !isOverflow &&
      schema?.type === "string" &&
      /^(at-uri|did|at-identifier)$/.test(schema.format ?? ""),
  );
}

/** Finds `createdAt`, or else a required datetime or `publishedAt`. */
export function findCreationTimeColumn({ columns }: Table): Column | undefined {
  const datetimes = columns.filter(
    (column) => !column.isOverflow && column.path.length === 1 && isDatetime(column),
  );
  return (
    datetimes.find(({ name }) => /^created(_at)?$/.test(name)) ??
    datetimes
      .filter(({ name, isRequired }) => isRequired || name === "published_at")
      .sort((a, b) => (a.name < b.name ? -1 : 1))[0]
  );
}
