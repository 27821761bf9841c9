// Single changes to a lexicon, each with a fixed expectation. sql-migrations.test.ts tries random sequences.
import { describe, expect, test } from "vitest";
import { ALL_DATABASES, rowOf } from "../support/databases.js";
import { lexicon, project, record } from "../support/project.js";

const $type = "com.example.note";

describe.each(ALL_DATABASES)("$name", ({ target, open }) => {
  /** An empty database, and a function that migrates it to a new version of the record. */
  async function setUp() {
    const app = project();
    const database = await open();
    async function migrateTo(main) {
      app.write({ "lexicons/note.json": lexicon($type, { main }) });
      expect((await app.cli("generate", target, "--out", "db")).status).toBe(0);
      await database.migrate(new Map(app.list("db").map((name) => [name, app.read(`db/${name}`)])));
    }
    const accepts = async (row) => (await database.insert([row])).has(row.uri);
    return { database, migrateTo, accepts };
  }

  test("a field that changes from snake case to camel case keeps its column", async () => {
    const { database, migrateTo } = await setUp();
    await migrateTo(record({ sort_key: { type: "string" } }));
    await migrateTo(record({ sortKey: { type: "string" } }));
    await database.insert([rowOf({ $type, sortKey: "a" })]);
    expect(await database.select("SELECT sort_key FROM com_example_note")).toEqual([
      { sort_key: "a" },
    ]);
  });

  test("the limit of a removed field no longer applies", async () => {
    const { migrateTo, accepts } = await setUp();
    const row = rowOf({ $type, rank: 11 });
    await migrateTo(record({ rank: { type: "integer", maximum: 10 } }));
    expect(await accepts(row)).toBe(false);
    await migrateTo(record());
    expect(await accepts(row)).toBe(true);
  });

  test("a new type of record key applies to new rows", async () => {
    const { migrateTo, accepts } = await setUp();
    const row = rowOf({ $type }, 0, "self");
    await migrateTo(record());
    expect(await accepts(row)).toBe(false);
    await migrateTo({ ...record(), key: "any" });
    expect(await accepts(row)).toBe(true);
  });
});
