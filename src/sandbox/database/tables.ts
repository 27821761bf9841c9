import pg from "pg";
import { count } from "../../common/text.js";
import { tableNameOf } from "../../generators/sql/tables.js";
import type { Context } from "../context.js";
import type { RecordChange } from "../events/history.js";
import { uriOf } from "../repositories/repository.js";

const BATCH = 500;
/** Faults of one row: its data, a constraint, its size, or what a trigger raises. */
const OF_A_ROW = /^(22|23|54|P0)/;

/** Makes the rows of the sandbox's accounts what its records are, and touches no other. */
export class Tables {
  constructor(
    private readonly client: pg.Client,
    private readonly context: Context,
    private readonly collections: string[],
  ) {}

  async compareAll(): Promise<void> {
    const { store } = this.context;
    for (const collection of await this.present()) {
      const { rows } = await this.client.query<{ uri: string; cid: string }>(
        `SELECT uri, cid FROM ${tableNameOf(collection)} WHERE did = ANY($1)`,
        [store.all.map(({ did }) => did)],
      );
      const stored = new Map(rows.map(({ uri, cid }) => [uri, cid]));
      const records = store.all.flatMap(({ collections }) => collections.get(collection) ?? []);
      const uris = new Set([...stored.keys(), ...records.map(uriOf)]);
      const strays = [...stored.keys()].filter((uri) => !store.recordAt(uri)).length;
      if (strays > 0)
        this.context.activity.tell(
          "notice",
          `Deleting ${count(strays, "row")} of ${tableNameOf(collection)} that the sandbox's accounts have no record for.`,
        );
      await this.settle(
        collection,
        [...uris].filter((uri) => stored.get(uri) !== store.recordAt(uri)?.cid),
      );
    }
  }

  /** How many more records than rows each table has, which changes when someone else adds or deletes rows. */
  async shortfalls(): Promise<string> {
    const { store } = this.context;
    const sizes = new Map(this.collections.map((each) => [each, store.countOf(each)]));
    const numbers: number[] = [];
    for (const collection of await this.present()) {
      const { rows } = await this.client.query<{ count: string }>(
        `SELECT count(*) FROM ${tableNameOf(collection)} WHERE did = ANY($1)`,
        [store.all.map(({ did }) => did)],
      );
      numbers.push((sizes.get(collection) ?? 0) - Number(rows[0]?.count));
    }
    return numbers.filter(Boolean).join();
  }

  /** In their order, since the user's foreign keys may depend on it. */
  async apply(changes: RecordChange[]): Promise<void> {
    const runs: [collection: string, uris: Set<string>][] = [];
    for (const { event, operation } of changes) {
      if (!operation || !this.collections.includes(operation.collection)) continue;
      if (runs.at(-1)?.[0] !== operation.collection) runs.push([operation.collection, new Set()]);
      runs.at(-1)?.[1].add(uriOf({ did: event.commit.did, ...operation }));
    }
    for (const [collection, uris] of runs) await this.settle(collection, [...uris]);
  }

  /** One may be lacking, if the schema did not run. */
  private async present(): Promise<string[]> {
    const { rows } = await this.client.query<{ name: string }>(
      "SELECT name FROM unnest($1::text[]) AS name WHERE to_regclass(name) IS NOT NULL",
      [this.collections.map(tableNameOf)],
    );
    const names = new Set(rows.map(({ name }) => name));
    return this.collections.filter((collection) => names.has(tableNameOf(collection)));
  }

  private async settle(collection: string, uris: string[]): Promise<void> {
    const table = tableNameOf(collection);
    const refused: string[] = [];
    for (let at = 0; at < uris.length; at += BATCH) {
      const batch = uris.slice(at, at + BATCH);
      if (!(await this.faultOf(() => this.write(table, batch)))) continue;
      for (const uri of batch) {
        const fault = await this.faultOf(() => this.write(table, [uri]));
        // Its earlier row stays, since the user's foreign keys may cascade.
        if (fault) refused.push(`${uri}: ${fault}`);
      }
    }
    if (refused.length > 0)
      this.context.activity.tell(
        "warning",
        `The table ${table} did not take ${count(refused.length, "change")}, such as that of ${refused[0]}. Any earlier row stays as it was.`,
      );
  }

  private async write(table: string, uris: string[]): Promise<void> {
    const { store } = this.context;
    const records = uris.flatMap((uri) => store.recordAt(uri) ?? []);
    await this.remove(
      table,
      uris.filter((uri) => !store.recordAt(uri)),
    );
    if (records.length === 0) return;
    await this.client.query(
      `INSERT INTO ${table} (uri, cid, record) SELECT * FROM unnest($1::text[], $2::text[], $3::jsonb[])
      ON CONFLICT (uri) DO UPDATE SET cid = excluded.cid, record = excluded.record WHERE ${table}.cid <> excluded.cid`,
      [
        records.map(uriOf),
        records.map(({ cid }) => cid),
        records.map(({ cid }) => JSON.stringify(store.valueOf(cid))),
      ],
    );
  }

  private async remove(table: string, uris: string[]): Promise<void> {
    if (uris.length > 0)
      await this.client.query(`DELETE FROM ${table} WHERE uri = ANY($1)`, [uris]);
  }

  private async faultOf(query: () => Promise<void>): Promise<string | undefined> {
    try {
      return void (await query());
    } catch (error) {
      if (error instanceof pg.DatabaseError && OF_A_ROW.test(error.code ?? ""))
        return error.message;
      throw error;
    }
  }
}
