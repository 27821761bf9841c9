/** Rows of the sandbox's accounts that the sandbox never wrote, and what removing them does to other rows. */

import type pg from "pg";
import { count, listSome } from "../../common/text.js";
import type { Differences, Tables } from "./tables.js";

const MAX_LISTED = 20;

/** This transaction's row counts, for each table with a foreign key that cascades or sets a value. */
const ROW_COUNTS = `SELECT conrelid::regclass::text AS table,
    pg_stat_get_xact_tuples_deleted(conrelid)::int AS deleted,
    pg_stat_get_xact_tuples_updated(conrelid)::int AS updated,
    current_setting('track_counts')::boolean AS "isCounted"
  FROM pg_constraint WHERE contype = 'f' AND (confdeltype IN ('c', 'n', 'd') OR confupdtype IN ('c', 'n', 'd'))
  GROUP BY conrelid ORDER BY 1`;

interface RowCounts {
  table: string;
  deleted: number;
  updated: number;
  isCounted: boolean;
}

export function describeForeignRows(differences: Differences[]): string[] {
  const describe = (verb: string, table: string, uris: string[]): string[] =>
    uris.length === 0
      ? []
      : [
          `${verb} ${count(uris.length, "row")} of ${table} that this sandbox never wrote: ${listSome(uris, MAX_LISTED)}.`,
        ];
  return differences.flatMap(({ table, toDelete, toOverwrite }) => [
    ...describe("Deleting", table, toDelete),
    ...describe("Overwriting", table, toOverwrite),
  ]);
}

/**
 * Makes the changes in a transaction that is rolled back, and describes the other rows that they affect, a line for
 * each table. PostgreSQL does the counting, so chains of foreign keys, cycles and partitions need no special cases.
 */
export async function previewSideEffects(
  client: pg.Client,
  tables: Tables,
  differences: Differences[],
): Promise<string[]> {
  const changed = differences.filter((each) => each.toDelete.length + each.toOverwrite.length > 0);
  const rowCounts = async (): Promise<RowCounts[]> =>
    (await client.query<RowCounts>(ROW_COUNTS)).rows;
  const dependents = changed.length > 0 ? await rowCounts() : [];
  if (dependents.length === 0) return [];
  if (!dependents[0]?.isCounted)
    return dependents.map(
      ({ table }) =>
        `Foreign keys may change rows of ${table}. With track_counts off, they cannot be counted.`,
    );

  const totals = new Map(dependents.map(({ table }) => [table, { deleted: 0, updated: 0 }]));
  const add = ({ table, deleted, updated }: Omit<RowCounts, "isCounted">, sign: 1 | -1): void => {
    const total = totals.get(table);
    if (!total) return;
    total.deleted += sign * deleted;
    total.updated += sign * updated;
  };
  // PostgreSQL also counts the rows of a statement that fails, so each is measured on its own.
  const attempt = async (table: string, uris: string[], isUpdate: boolean): Promise<boolean> => {
    const before = await rowCounts();
    await client.query("SAVEPOINT attempt");
    const error = await tables.faultOf(() => tables.write(table, uris));
    await client.query(`${error ? "ROLLBACK TO attempt; " : ""}RELEASE attempt`);
    if (error) return false;
    for (const each of await rowCounts()) add(each, 1);
    for (const each of before) add(each, -1);
    if (isUpdate) add({ table, deleted: 0, updated: uris.length }, -1);
    return true;
  };

  await client.query("BEGIN; SET CONSTRAINTS ALL IMMEDIATE");
  try {
    for (const { table, toDelete, toOverwrite } of changed)
      for (const uris of [toDelete, toOverwrite])
        for (const batch of tables.batchesOf(uris))
          if (!(await attempt(table, batch, uris === toOverwrite)))
            for (const uri of batch) await attempt(table, [uri], uris === toOverwrite);
    // The rows that were meant to go are no side effect, even if a cascade reached them first.
    for (const { table, toDelete } of changed) {
      const { rowCount } = await client.query(`SELECT FROM ${table} WHERE uri = ANY($1)`, [
        toDelete,
      ]);
      add({ table, deleted: toDelete.length - (rowCount ?? 0), updated: 0 }, -1);
    }
  } finally {
    await client.query("ROLLBACK");
  }
  return [...totals].flatMap(([table, { deleted, updated }]) => [
    ...(deleted > 0
      ? [`Through foreign keys, deleting ${count(deleted, "row")} of ${table}.`]
      : []),
    ...(updated > 0
      ? [`Through foreign keys, changing ${count(updated, "row")} of ${table}.`]
      : []),
  ]);
}
