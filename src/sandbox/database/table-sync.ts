import pg from "pg";
import { pluralize } from "../../common/text.js";
import { toTableName } from "../../generators/sql/table-model.js";
import type { SandboxContext } from "../context.js";
import type { RecordChange } from "../events/history.js";
import { getRecordUri } from "../repositories/repository.js";

const BATCH = { rows: 500, bytes: 2_000_000 };
/** The SQLSTATE classes of errors that concern one row: its data, a constraint, its size, or an exception from a trigger. */
const ROW_ERROR = /^(22|23|54|P0)/;

/** How a table differs from the sandbox's records. The lists hold AT-URIs. */
export interface TableDiff {
  table: string;
  /** Rows that are missing, or that the sandbox wrote and has since changed or deleted. */
  behind: string[];
  /** Rows that the sandbox never wrote, and has no record for. */
  toDelete: string[];
  /** Rows that the sandbox never wrote, and has a different record for. */
  toOverwrite: string[];
}

/** Makes the rows of the sandbox's accounts match their records. It does not touch other rows. */
export class TableSync {
  constructor(
    private readonly client: pg.Client,
    private readonly context: SandboxContext,
    private readonly collections: string[],
  ) {}

  async diff(): Promise<TableDiff[]> {
    const { store } = this.context;
    const diffs: TableDiff[] = [];
    for (const collection of await this.getCollectionsWithTables()) {
      const table = toTableName(collection);
      const { rows } = await this.client.query<{ uri: string; cid: string }>(
        `SELECT uri, cid FROM ${table} WHERE did = ANY($1) ORDER BY uri`,
        [store.repositories.map(({ did }) => did)],
      );
      const outdated = new Map(
        rows
          .filter(({ uri, cid }) => cid !== store.findRecord(uri)?.cid)
          .map(({ uri, cid }) => [uri, cid]),
      );
      // A row that holds an earlier version of a record is the sandbox's own, and only behind.
      const foreign = new Set(outdated.keys());
      for (const { event, operation } of foreign.size > 0 ? store.history.changes : []) {
        if (operation?.collection !== collection) continue;
        const uri = getRecordUri({ did: event.commit.did, ...operation });
        if (operation.cid === outdated.get(uri)) foreign.delete(uri);
      }
      const stored = new Set(rows.map(({ uri }) => uri));
      const records = store.repositories.flatMap(
        ({ collections }) => collections.get(collection) ?? [],
      );
      diffs.push({
        table,
        behind: [
          ...[...outdated.keys()].filter((uri) => !foreign.has(uri)),
          ...records.map(getRecordUri).filter((uri) => !stored.has(uri)),
        ],
        toDelete: [...foreign].filter((uri) => !store.findRecord(uri)),
        toOverwrite: [...foreign].filter((uri) => store.findRecord(uri)),
      });
    }
    return diffs;
  }

  /** Tries the schema and each kind of write, in a transaction that is rolled back. */
  async assertWritable(): Promise<void> {
    let schemaError: unknown;
    await this.client.query("BEGIN; SAVEPOINT schema");
    try {
      // A schema that fails is no obstacle if the tables already exist.
      await this.client.query(this.context.catalog.lexicons.tables?.schema ?? "").catch((error) => {
        schemaError = error;
        return this.client.query("ROLLBACK TO schema");
      });
      for (const table of this.collections.map(toTableName))
        await this.client.query(
          `DELETE FROM ${table} WHERE false;
          INSERT INTO ${table} (uri, cid, record) SELECT uri, cid, record FROM ${table} WHERE false
          ON CONFLICT (uri) DO UPDATE SET cid = excluded.cid, record = excluded.record`,
        );
    } catch (error) {
      throw schemaError ?? error;
    } finally {
      await this.client.query("ROLLBACK");
    }
  }

  /** Lists how many more records than rows each table has. The result changes when someone else adds or deletes rows. */
  async getCountMismatches(): Promise<string> {
    const { store } = this.context;
    const sizes = new Map(this.collections.map((each) => [each, store.countRecords(each)]));
    const numbers: number[] = [];
    for (const collection of await this.getCollectionsWithTables()) {
      const { rows } = await this.client.query<{ count: string }>(
        `SELECT count(*) FROM ${toTableName(collection)} WHERE did = ANY($1)`,
        [store.repositories.map(({ did }) => did)],
      );
      numbers.push((sizes.get(collection) ?? 0) - Number(rows[0]?.count));
    }
    return numbers.filter(Boolean).join();
  }

  /** Applies the changes in order, since the user's foreign keys may depend on it. */
  async apply(changes: RecordChange[]): Promise<void> {
    const runs: [collection: string, uris: Set<string>][] = [];
    for (const { event, operation } of changes) {
      if (!operation || !this.collections.includes(operation.collection)) continue;
      if (runs.at(-1)?.[0] !== operation.collection) runs.push([operation.collection, new Set()]);
      runs.at(-1)?.[1].add(getRecordUri({ did: event.commit.did, ...operation }));
    }
    for (const [collection, uris] of runs) await this.syncRows(toTableName(collection), [...uris]);
  }

  /** A table may be missing if the schema did not run. */
  private async getCollectionsWithTables(): Promise<string[]> {
    const { rows } = await this.client.query<{ name: string }>(
      "SELECT name FROM unnest($1::text[]) AS name WHERE to_regclass(name) IS NOT NULL",
      [this.collections.map(toTableName)],
    );
    const names = new Set(rows.map(({ name }) => name));
    return this.collections.filter((collection) => names.has(toTableName(collection)));
  }

  /** Makes these rows match their records, and warns of those that PostgreSQL rejects. */
  async syncRows(table: string, uris: string[]): Promise<void> {
    const rejected: string[] = [];
    for (const batch of this.splitIntoBatches(uris)) {
      if (!(await this.catchRowError(() => this.write(table, batch)))) continue;
      for (const uri of batch) {
        const error = await this.catchRowError(() => this.write(table, [uri]));
        // Its earlier row stays, since the user's foreign keys may cascade.
        if (error) rejected.push(`${uri}: ${error}`);
      }
    }
    if (rejected.length > 0)
      this.context.activity.log(
        "warning",
        `The table ${table} did not take ${pluralize(rejected.length, "change")}, such as that of ${rejected[0]}. Any earlier row stays as it was.`,
      );
  }

  *splitIntoBatches(uris: string[]): Generator<string[]> {
    const { store } = this.context;
    let batch: string[] = [];
    let bytes = 0;
    for (const uri of uris) {
      batch.push(uri);
      bytes += store.getRecordSize(store.findRecord(uri)?.cid ?? "");
      if (batch.length < BATCH.rows && bytes < BATCH.bytes) continue;
      yield batch;
      batch = [];
      bytes = 0;
    }
    if (batch.length > 0) yield batch;
  }

  async write(table: string, uris: string[]): Promise<void> {
    const { store } = this.context;
    const records = uris.flatMap((uri) => store.findRecord(uri) ?? []);
    await this.remove(
      table,
      uris.filter((uri) => !store.findRecord(uri)),
    );
    if (records.length === 0) return;
    await this.client.query(
      `INSERT INTO ${table} (uri, cid, record) SELECT * FROM unnest($1::text[], $2::text[], $3::jsonb[])
      ON CONFLICT (uri) DO UPDATE SET cid = excluded.cid, record = excluded.record WHERE ${table}.cid <> excluded.cid`,
      [
        records.map(getRecordUri),
        records.map(({ cid }) => cid),
        records.map(({ cid }) => JSON.stringify(store.readRecord(cid))),
      ],
    );
  }

  private async remove(table: string, uris: string[]): Promise<void> {
    if (uris.length > 0)
      await this.client.query(`DELETE FROM ${table} WHERE uri = ANY($1)`, [uris]);
  }

  /** Returns the message of an error that concerns only the rows being written. Other errors are thrown. */
  async catchRowError(query: () => Promise<void>): Promise<string | undefined> {
    try {
      return void (await query());
    } catch (error) {
      if (error instanceof pg.DatabaseError && ROW_ERROR.test(error.code ?? ""))
        return error.message;
      throw error;
    }
  }
}
