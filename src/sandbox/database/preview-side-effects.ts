/** Foreign rows belong to the sandbox's accounts, but the sandbox never wrote them. Removing them can affect other rows. */

import type pg from "pg";
import { formatTruncatedList, pluralize } from "../../common/text.js";
import type { TableDiff, TableSync } from "./table-sync.js";

const MAX_LISTED = 20;

/** Selects the given tables in which a write can affect other rows. Foreign keys count as triggers. */
const TABLES_WITH_SIDE_EFFECTS = `SELECT oid::regclass::text AS table, current_setting('track_counts')::boolean AS "isCounted"
  FROM pg_class WHERE oid = ANY($1::regclass[]) AND (relhastriggers OR relhasrules OR relhassubclass) ORDER BY 1`;

const USER_TABLES = `(SELECT oid, coalesce(pg_partition_root(oid), oid)::regclass::text AS table FROM pg_class
  WHERE relkind = 'r' AND relpersistence <> 't' AND relnamespace <> 'pg_catalog'::regnamespace) AS user_tables`;

/** This transaction's row counts. A partition is reported under the name of its partitioned table. */
const ROW_COUNTS = `SELECT "table", deleted::int, updated::int
  FROM ${USER_TABLES}, pg_stat_get_xact_tuples_deleted(oid) AS deleted, pg_stat_get_xact_tuples_updated(oid) AS updated
  WHERE deleted + updated > 0`;

/** TRUNCATE does not update the row counts, so it is detected by its lock. */
const TRUNCATED = `SELECT DISTINCT "table" FROM ${USER_TABLES} JOIN pg_locks ON relation = oid
  WHERE pid = pg_backend_pid() AND mode = 'AccessExclusiveLock' ORDER BY 1`;

interface RowCounts {
  table: string;
  deleted: number;
  updated: number;
}

export function describeForeignRows(differences: TableDiff[]): string[] {
  const describe = (verb: string, table: string, uris: string[]): string[] =>
    uris.length === 0
      ? []
      : [
          `${verb} ${pluralize(uris.length, "row")} of ${table} that this sandbox never wrote: ${formatTruncatedList(uris, MAX_LISTED)}.`,
        ];
  return differences.flatMap(({ table, toDelete, toOverwrite }) => [
    ...describe("Deleting", table, toDelete),
    ...describe("Overwriting", table, toOverwrite),
  ]);
}

/**
 * Makes the changes in a transaction that is rolled back, and describes the other rows that they affect, a line for
 * each table. PostgreSQL does the counting, so foreign keys, triggers and inheritance need no special cases.
 */
export async function previewSideEffects(
  client: pg.Client,
  tables: TableSync,
  differences: TableDiff[],
): Promise<string[]> {
  const changed = differences.filter((each) => each.toDelete.length + each.toOverwrite.length > 0);
  const getRowCounts = async (): Promise<RowCounts[]> =>
    (await client.query<RowCounts>(ROW_COUNTS)).rows;
  if (changed.length === 0) return [];
  const { rows: causes } = await client.query<{ table: string; isCounted: boolean }>(
    TABLES_WITH_SIDE_EFFECTS,
    [changed.map(({ table }) => table)],
  );
  if (!causes[0]?.isCounted)
    return causes.map(
      ({ table }) =>
        `Foreign keys, triggers or child tables of ${table} may change other rows. With track_counts off, they cannot be counted.`,
    );

  const totals = new Map<string, { deleted: number; updated: number }>();
  const add = ({ table, deleted, updated }: RowCounts, sign: 1 | -1): void => {
    const total = totals.get(table) ?? { deleted: 0, updated: 0 };
    total.deleted += sign * deleted;
    total.updated += sign * updated;
    totals.set(table, total);
  };
  // Deleting the foreign rows is not a side effect, even if a cascade reaches them first. Deleting a child table's rows is.
  const addRowsToDelete = async (sign: 1 | -1): Promise<void> => {
    for (const { table, toDelete } of changed) {
      const { rowCount } = await client.query(
        `SELECT FROM ${table} WHERE uri = ANY($1) AND coalesce(pg_partition_root(tableoid), tableoid) = $2::regclass`,
        [toDelete, table],
      );
      add({ table, deleted: rowCount ?? 0, updated: 0 }, sign);
    }
  };
  // PostgreSQL also counts the rows of a statement that fails, so each is measured on its own.
  const tryWrite = async (table: string, uris: string[], isUpdate: boolean): Promise<boolean> => {
    const before = await getRowCounts();
    await client.query("SAVEPOINT attempt");
    const error = await tables.catchRowError(() => tables.write(table, uris));
    await client.query(`${error ? "ROLLBACK TO attempt; " : ""}RELEASE attempt`);
    if (error) return false;
    for (const each of await getRowCounts()) add(each, 1);
    for (const each of before) add(each, -1);
    if (isUpdate) add({ table, deleted: 0, updated: uris.length }, -1);
    return true;
  };

  await client.query("BEGIN; SET CONSTRAINTS ALL IMMEDIATE");
  try {
    await addRowsToDelete(-1);
    for (const { table, toDelete, toOverwrite } of changed)
      for (const uris of [toDelete, toOverwrite])
        for (const batch of tables.splitIntoBatches(uris))
          if (!(await tryWrite(table, batch, uris === toOverwrite)))
            for (const uri of batch) await tryWrite(table, [uri], uris === toOverwrite);
    await addRowsToDelete(1);
    const truncated = (await client.query<{ table: string }>(TRUNCATED)).rows;
    return [
      ...[...totals]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .flatMap(([table, { deleted, updated }]) => [
          ...(deleted > 0 ? [`deleting ${pluralize(deleted, "row")} of ${table}`] : []),
          ...(updated > 0 ? [`changing ${pluralize(updated, "row")} of ${table}`] : []),
        ]),
      ...truncated.map(({ table }) => `truncating or altering ${table}`),
    ].map((effect) => `As a result, ${effect}.`);
  } finally {
    await client.query("ROLLBACK");
  }
}
