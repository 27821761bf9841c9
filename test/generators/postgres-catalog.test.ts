// The migration reads PostgreSQL's catalog, which differs between versions.
import { describe, expect, test } from "vitest";
import { POSTGRES_VERSIONS, rowOf } from "../support/databases.js";
import { generated } from "../support/generated.js";
import { lexicon } from "../support/project.js";

const $type = "com.example.note";
const TABLE = "com_example_note";
const [text, integer] = [{ type: "string" }, { type: "integer" }];
const [IN_USE, DUPLICATE_COLUMN, CHECK_VIOLATION] = ["2BP01", "42701", "23514"];

function schemaWith(properties, required = Object.keys(properties)) {
  const record = { type: "object", required, properties };
  return generated("postgres", [lexicon($type, { main: { type: "record", key: "tid", record } })]);
}

describe.each(POSTGRES_VERSIONS)("$name", ({ version, open }) => {
  /** A table with one row and a required text field, `a`, after the user has run `sql`. */
  async function prepared(sql = "", required = ["a"]) {
    const database = await open();
    await database.migrate(await schemaWith({ a: text }, required));
    await database.insert([rowOf({ $type, a: "x" })]);
    await database.run(sql);
    const columns = async () => {
      const rows = await database.select(`SELECT attname,
          format_type(atttypid, NULL) || CASE WHEN attnotnull THEN ' not null' ELSE '' END AS type
        FROM pg_attribute WHERE attrelid = '${TABLE}'::regclass AND attnum > 5 AND NOT attisdropped`);
      return Object.fromEntries(rows.map(({ attname, type }) => [attname, type]));
    };
    return { ...database, columns };
  }
  const supported = (cases) => cases.filter(({ since = 0 }) => version >= since);

  describe.each(
    supported([
      { setup: "nothing else", sql: "" },
      { setup: "a child table", sql: `CREATE TABLE child () INHERITS (${TABLE})` },
      {
        setup: "a grandchild table",
        sql: `CREATE TABLE child () INHERITS (${TABLE}); CREATE TABLE grandchild () INHERITS (child)`,
      },
      {
        setup: "a publication of the whole table",
        sql: `CREATE PUBLICATION mine FOR TABLE ${TABLE}`,
      },
      {
        setup: "a renamed NOT NULL constraint",
        since: 18,
        sql: `ALTER TABLE ${TABLE} RENAME CONSTRAINT ${TABLE}_a_not_null TO renamed`,
      },
    ]),
  )("with $setup, a required field", ({ sql }) => {
    test.each([
      ["is renamed", [{ b: text }], { b: "text" }, { b: "y" }],
      ["changes type", [{ a: integer }], { a: "bigint" }, { a: 1 }],
      ["is removed", [{}], {}, {}],
      ["becomes optional", [{ a: text }, []], { a: "text" }, {}],
    ])("%s", async (_, schema, columns, fields) => {
      const database = await prepared(sql);
      await database.migrate(await schemaWith(...schema));
      expect(await database.columns()).toEqual(columns);
      await database.insert([rowOf({ $type, ...fields }, 1)]);
      expect(await database.select(`SELECT uri FROM ${TABLE}`)).toHaveLength(2);
    });
  });

  test("a field becomes required, optional and required again", async () => {
    const database = await prepared("", []);
    const seen = [];
    for (const required of [["a"], [], ["a"]]) {
      await database.migrate(await schemaWith({ a: text }, required));
      seen.push((await database.columns()).a);
    }
    expect(seen).toEqual(["text not null", "text", "text not null"]);
  });

  test.each(
    supported([
      { sql: `ALTER TABLE ${TABLE} ADD CONSTRAINT mine CHECK (a <> '')` },
      { sql: `ALTER TABLE ${TABLE} ADD CONSTRAINT mine CHECK (a IS NOT NULL)` },
      { sql: `ALTER TABLE ${TABLE} ADD CONSTRAINT mine UNIQUE (a)` },
      {
        sql: `CREATE TABLE other AS SELECT 'x'::text AS id; ALTER TABLE other ADD UNIQUE (id);
          ALTER TABLE ${TABLE} ADD CONSTRAINT mine FOREIGN KEY (a) REFERENCES other (id)`,
      },
      { sql: `CREATE POLICY mine ON ${TABLE} USING (a <> '')` },
      { sql: `CREATE STATISTICS mine ON a, cid FROM ${TABLE}` },
      {
        sql: `CREATE TABLE child () INHERITS (${TABLE}); CREATE TABLE grandchild () INHERITS (child);
          ALTER TABLE grandchild ADD CONSTRAINT mine CHECK (a <> '')`,
      },
      {
        since: 14,
        sql: `CREATE FUNCTION mine() RETURNS text BEGIN ATOMIC SELECT a FROM ${TABLE}; END`,
      },
      { since: 18, sql: `ALTER TABLE ${TABLE} ADD CONSTRAINT mine CHECK (a <> '') NOT ENFORCED` },
      { since: 18, sql: `CREATE PUBLICATION mine FOR TABLE ${TABLE} (uri, a)` },
    ]).map(({ sql }) => sql),
  )("a column is neither removed nor replaced after %s", async (sql) => {
    const database = await prepared(sql);
    for (const properties of [{}, { a: integer }]) {
      await expect(database.migrate(await schemaWith(properties))).rejects.toMatchObject({
        code: IN_USE,
        message: expect.stringMatching(/\bmine\b/),
      });
    }
    expect(await database.columns()).toEqual({ a: "text not null" });
  });

  test("the user's index on a replaced column is recreated", async () => {
    const database = await prepared(`CREATE INDEX mine ON ${TABLE} (a)`);
    await database.migrate(await schemaWith({ a: integer }));
    expect(await database.select("SELECT to_regclass('mine')::text AS name")).toEqual([
      { name: "mine" },
    ]);
  });

  test("the user's NOT NULL column stays as it is", async () => {
    const database = await prepared(`ALTER TABLE ${TABLE} ADD seen int NOT NULL DEFAULT 0`);
    await database.migrate(await schemaWith({}));
    expect(await database.columns()).toEqual({ seen: "integer not null" });
  });

  test("a field can become optional although the user's check needs it", async () => {
    const database = await prepared(`ALTER TABLE ${TABLE} ADD CHECK (a IS NOT NULL)`);
    await database.migrate(await schemaWith({ a: text }, []));
    await expect(database.run(`UPDATE ${TABLE} SET record = record - 'a'`)).rejects.toMatchObject({
      code: CHECK_VIOLATION,
    });
  });

  if (version >= 17)
    test("a column whose expression the user changed is restored", async () => {
      const database = await prepared(`ALTER TABLE ${TABLE} ALTER a SET EXPRESSION AS ('other')`);
      await database.migrate(await schemaWith({ a: text }));
      expect(await database.select(`SELECT a FROM ${TABLE}`)).toEqual([{ a: "x" }]);
    });

  if (version >= 18) {
    test("the user's virtual column stays, and a new field cannot take its name", async () => {
      const database = await prepared(
        `ALTER TABLE ${TABLE} ADD b text GENERATED ALWAYS AS (record ->> 'b') VIRTUAL`,
      );
      await database.migrate(await schemaWith({}));
      await expect(database.migrate(await schemaWith({ b: text }))).rejects.toMatchObject({
        code: DUPLICATE_COLUMN,
      });
      expect(await database.columns()).toEqual({ b: "text" });
    });

    test("an unvalidated NOT NULL constraint is dropped with its column", async () => {
      const database = await prepared(`ALTER TABLE ${TABLE} ADD NOT NULL a NOT VALID`, []);
      await database.migrate(await schemaWith({ b: text }));
      expect(await database.columns()).toEqual({ b: "text" });
    });
  }
});
