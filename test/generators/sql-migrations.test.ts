import fc from "fast-check";
import { readdirSync } from "node:fs";
import pg from "pg";
import { describe, expect, onTestFinished, test } from "vitest";
import { NameRegistry } from "../../src/generators/stable-names/name-registry.js";
import { ALL_DATABASES, DATABASES, POSTGRES_VERSIONS, rowOf, TID } from "../support/databases.js";
import { firstLexicon, firstOutput } from "../support/first-output.js";
import { generated } from "../support/generated.js";
import { lexicon, object } from "../support/project.js";

const $type = "com.example.note";
const [text, integer] = [{ type: "string" }, { type: "integer" }];
const TIME = "2020-01-01T00:00:00+01:00";
const noteWith = (properties, required = [], key = "tid") => [
  lexicon($type, {
    main: { type: "record", key, record: { type: "object", required, properties } },
    link: object({ uri: { ...text, format: "at-uri" } }),
  }),
];

/** Each field schema, with a valid value for it. */
const KINDS = [
  [text, "some long text"],
  [{ ...text, maxLength: 5 }, "it's"],
  [{ ...text, format: "datetime" }, TIME],
  [{ ...text, format: "at-uri" }, "at://example.com"],
  [{ ...text, enum: ["$schema$", "$checks$;"] }, "$checks$;"],
  [integer, 9],
  [{ ...integer, maximum: 5 }, 1],
  [{ type: "boolean" }, true],
  [{ type: "array", items: text }, ["a"]],
  [{ type: "bytes" }, { $bytes: "YQ" }],
  [{ type: "ref", ref: "#link" }, { uri: "at://example.com" }],
  [{ type: "ref", ref: "org.other.place" }, { a: 1 }],
];
const FIELDS = ["title", "stars", "createdAt", "created_at", "link", "linkUri", "place", "uri"];
const version = fc.record({
  key: fc.constantFrom("tid", "any", "literal:self"),
  fields: fc.dictionary(
    fc.constantFrom(...FIELDS),
    fc.tuple(fc.constantFrom(...KINDS), fc.boolean()),
    { maxKeys: 6 },
  ),
});
const documentsOf = ({ key, fields }) =>
  noteWith(
    Object.fromEntries(Object.entries(fields).map(([name, [[schema]]]) => [name, schema])),
    Object.keys(fields).filter((name) => fields[name][1]),
    key,
  );

/** A valid record, followed by variants that differ from it in the record key or in one field. */
function rowsFor({ key, fields }, start) {
  const valid = {
    $type,
    ...Object.fromEntries(Object.entries(fields).map(([name, [[, value]]]) => [name, value])),
  };
  const rkey = key === "tid" ? TID : "self";
  const values = [undefined, null, ...KINDS.map(([, value]) => value)];
  return [
    ...[rkey, TID, "self", "other"].map((each) => [valid, each]),
    ...FIELDS.flatMap((name) => values.map((value) => [{ ...valid, [name]: value }, rkey])),
  ].map(([value, each], at) => rowOf(value, start + at, each));
}

describe.each(ALL_DATABASES)("$name", ({ target, open }) => {
  const everything = (database, where = "") =>
    database.select(`SELECT * FROM com_example_note ${where} ORDER BY uri`);
  const indexes = (database) =>
    database.select(
      target === "sqlite"
        ? "SELECT name FROM sqlite_master WHERE type = 'index' AND sql IS NOT NULL"
        : "SELECT indexname AS name FROM pg_indexes WHERE tablename = 'com_example_note'",
    );
  async function firstDatabase() {
    const database = await open();
    await database.run(firstOutput(target)["out/schema.sql"]);
    const first = { $type, title: "a", body: "b", createdAt: TIME, stars: 3 };
    expect(await database.insert([rowOf(first)])).toContain(rowOf(first).uri);
    return database;
  }
  function changed(change) {
    const document = firstLexicon();
    change(document.defs.main.record.properties);
    return generated(target, [document]);
  }

  const histories = fc.sample(fc.array(version, { minLength: 2, maxLength: 4 }), {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 12),
  });
  test.each(histories.map((history, at) => [at, history]))(
    "after random migration sequence %i, the database matches a new one and keeps every row",
    async (number, history) => {
      const database = number % 2 ? await firstDatabase() : await open();
      const names = new NameRegistry();
      const stored = async () =>
        (await everything(database)).map(({ uri, cid, record }) => [uri, cid, record]);
      let files;
      for (const [at, each] of history.entries()) {
        const before = at > 0 || number % 2 ? await stored() : [];
        files = await generated(target, documentsOf(each), { names });
        await database.migrate(files);
        expect(await stored()).toEqual(before);
        const rows = rowsFor(each, (at + 1) * 1000);
        expect(await database.insert(rows)).toContain(rows[0].uri);
      }

      const fresh = await open();
      await fresh.run(files.get("schema.sql"));
      const rows = rowsFor(history.at(-1), 900_000);
      const recent = "WHERE uri LIKE 'at://did:web:n900%'";
      expect(await database.insert(rows)).toEqual(await fresh.insert(rows));
      // Version 0.1 did not mark the column of an unresolved ref as ours. It could be the user's, so it is kept.
      const comparable = async (each) =>
        (await everything(each, recent)).map((row) =>
          names.getScope("com_example_note columns").has("place") &&
          "place" in history.at(-1).fields
            ? row
            : { ...row, place: undefined },
        );
      expect(await comparable(database)).toEqual(await comparable(fresh));
      expect(await indexes(database)).toEqual(expect.arrayContaining(await indexes(fresh)));
      for (const each of target === "sqlite" ? [database, fresh] : [])
        expect(await each.run(files.get("plan.sql"))).toBe("");
    },
  );

  test("a migration keeps the user's columns, indexes, views and checks", async () => {
    const database = await firstDatabase();
    await database.run(`ALTER TABLE com_example_note ADD COLUMN seen int CONSTRAINT seen_check CHECK (seen > 0);
      ALTER TABLE com_example_note ADD COLUMN loud text GENERATED ALWAYS AS (upper(record ->> 'title')) ${target === "sqlite" ? "" : "STORED"};
      UPDATE com_example_note SET seen = 7;
      CREATE INDEX mine ON com_example_note (stars, seen);
      CREATE VIEW titles AS SELECT title, seen, loud FROM com_example_note;`);
    await database.migrate(
      await changed((fields) => Object.assign(fields, { stars: text, title: text, more: text })),
    );
    expect(await database.select("SELECT * FROM titles")).toEqual([
      { title: "a", seen: 7, loud: "A" },
    ]);
    expect(await indexes(database)).toContainEqual({ name: "mine" });
    expect(await everything(database)).toMatchObject([{ stars: "3", more: null }]);
  });

  test.each([
    ['CREATE VIEW best AS SELECT uri FROM com_example_note WHERE "stars">4', /stars.*view best/],
    ['CREATE INDEX mine ON com_example_note ("stars")', /stars.*index mine/],
    ["ALTER TABLE com_example_note ADD COLUMN more text", /more.*your/],
  ])(
    "after %s, a conflicting migration names the cause and changes nothing",
    async (sql, reason) => {
      const database = await firstDatabase();
      await database.run(`${sql};`);
      const before = [await everything(database), await indexes(database)];
      const files = await changed((fields) => {
        delete fields.stars;
        Object.assign(fields, { another: text, more: text });
      });
      await expect(database.migrate(files)).rejects.toThrow(reason);
      expect([await everything(database), await indexes(database)]).toEqual(before);
    },
  );
});

test.each(POSTGRES_VERSIONS)(
  "in $name, a migration with no changes takes no lock, and one with changes times out on a locked table",
  async ({ open }) => {
    const database = await open();
    const files = await generated(
      "postgres",
      noteWith({ a: text, b: { ...text, format: "did" } }, ["a"]),
    );
    await database.migrate(files);
    const other = new pg.Client(database.url);
    await other.connect();
    onTestFinished(() => other.end());
    await other.query("BEGIN; LOCK com_example_note IN ROW EXCLUSIVE MODE");
    await database.run("SET lock_timeout = '50ms'");
    await database.migrate(files);
    await expect(
      database.migrate(await generated("postgres", noteWith({ c: text }))),
    ).rejects.toThrow(/com_example_note.*in use/);
  },
);

test("SQLite's migration leaves no temporary file, and keeps an existing column that is past D1's column limit", async () => {
  const fields = Object.fromEntries(Array.from({ length: 95 }, (_, at) => [`f${at}`, text]));
  const names = new NameRegistry();
  names.getScope("com_example_note columns").set("f94", "f94");
  const database = DATABASES.sqlite();
  await database.migrate(await generated("sqlite", noteWith(fields), { names }));
  await database.migrate(await generated("sqlite", noteWith({ ...fields, f94: integer })));
  await database.insert([rowOf({ $type, f94: 1 })]);
  expect(await database.select("SELECT f94 FROM com_example_note")).toEqual([{ f94: 1 }]);
  expect(readdirSync(database.app.dir)).toEqual(["app.db", "node_modules"]);
});

describe("migrating a SQLite database from version 0.1", () => {
  async function upgraded(sql, change = () => {}) {
    const database = DATABASES.sqlite();
    await database.run(firstOutput("sqlite")["out/schema.sql"]);
    await database.insert([
      rowOf({ $type, title: "A", body: "b", createdAt: TIME, stars: 3, more: 1 }),
    ]);
    await database.run(sql);
    const document = firstLexicon();
    change(document.defs.main.record.properties);
    return { database, files: await generated("sqlite", [document]) };
  }

  test("keeps the column order, row ids, foreign keys and triggers", async () => {
    const { database, files } = await upgraded(
      `ALTER TABLE com_example_note ADD COLUMN "odd, (" DEFAULT ')' /* , */;
      ALTER TABLE com_example_note ADD COLUMN quiet AS (lower(title));
      ALTER TABLE com_example_note ADD COLUMN "more" INTEGER AS (json_extract(record, '$.more'));
      UPDATE com_example_note SET rowid = 42;
      CREATE TABLE child (uri REFERENCES com_example_note ON DELETE CASCADE);
      INSERT INTO child SELECT uri FROM com_example_note;
      CREATE TRIGGER log AFTER INSERT ON com_example_note BEGIN INSERT INTO child VALUES (new.uri); END;`,
      (fields) => (fields.more = integer),
    );
    const state = async () =>
      JSON.stringify([
        await database.select("SELECT rowid, * FROM com_example_note"),
        await database.select("SELECT * FROM child"),
        await database.select("SELECT sql FROM sqlite_master WHERE type = 'trigger'"),
      ]);
    const before = await state();
    const steps = await database.run(files.get("plan.sql"));
    const { stderr } = await database.app.run("sqlite3", ["-bail", "app.db"], {
      input: `PRAGMA foreign_keys = ON; BEGIN;\n${steps}COMMIT;`,
    });
    expect(stderr).toContain("PRAGMA foreign_keys = OFF");
    await database.migrate(files);
    expect([await state(), await database.run(files.get("plan.sql"))]).toEqual([before, ""]);
  });

  test.each([
    "CREATE VIEW a AS SELECT * FROM com_example_note; CREATE VIEW b AS SELECT uri FROM a WHERE stars>3;",
    "CREATE TRIGGER t AFTER INSERT ON com_example_note WHEN new.stars>3 BEGIN SELECT 1; END;",
    'ALTER TABLE com_example_note ADD COLUMN twice AS ("stars" * 2);',
    'CREATE VIEW a AS SELECT * FROM com_example_note; CREATE VIEW b AS SELECT "stars" FROM a;',
    "CREATE TABLE o (stars); CREATE VIEW a AS SELECT * FROM o WHERE 1 IN (SELECT stars FROM com_example_note);",
    "CREATE VIEW a AS SELECT n.stars FROM com_example_note n;",
    "CREATE VIRTUAL TABLE f USING fts5(stars, content='com_example_note');",
  ])("does not remove a column that is used by %s", async (sql) => {
    const { database, files } = await upgraded(sql, (fields) => delete fields.stars);
    await expect(database.migrate(files)).rejects.toThrow(/stars/);
    expect(await database.select("SELECT stars FROM com_example_note")).toEqual([{ stars: 3 }]);
  });

  test("removes a column whose name appears only in a comment or in another table's index", async () => {
    const { database, files } = await upgraded(
      `ALTER TABLE com_example_note ADD COLUMN mine /* "stars" */ DEFAULT '"stars"';
      CREATE TABLE com_example_note_log (stars); CREATE INDEX i ON com_example_note_log ("stars");`,
      (fields) => delete fields.stars,
    );
    await database.migrate(files);
    expect((await database.select("SELECT * FROM com_example_note"))[0]).not.toHaveProperty(
      "stars",
    );
  });

  test.each([
    "CREATE TABLE o (more); CREATE VIEW a AS SELECT more FROM com_example_note, o;",
    `CREATE TABLE o AS SELECT * FROM com_example_note; CREATE TABLE p (a);
    CREATE TRIGGER t AFTER UPDATE OF a ON p BEGIN INSERT INTO o SELECT * FROM com_example_note; END;`,
  ])("does not add a column that would break %s", async (sql) => {
    const { database, files } = await upgraded(sql, (fields) => (fields.more = integer));
    await expect(database.migrate(files)).rejects.toThrow(/ambiguous|values were supplied/);
  });

  test("loses no row if the plan fails outside a transaction", async () => {
    const { database, files } = await upgraded(
      "CREATE TABLE o (more); CREATE VIEW a AS SELECT more FROM com_example_note, o;",
      (fields) => (fields.more = integer),
    );
    const before = await database.select("SELECT * FROM com_example_note");
    const input = await database.run(files.get("plan.sql"));
    expect((await database.app.run("sqlite3", ["-bail", "app.db"], { input })).status).toBe(1);
    expect(await database.select("SELECT * FROM com_example_note")).toEqual(before);
  });
});

test.each(POSTGRES_VERSIONS)(
  "in $name, a migration keeps grants, works with an empty search path, and does not drop a column that a trigger uses",
  async ({ open }) => {
    const database = await open();
    await database.migrate(await generated("postgres", noteWith({ a: text })));
    await database.run("GRANT SELECT (a) ON com_example_note TO PUBLIC");
    await database.migrate(await generated("postgres", noteWith({ a: integer })));
    await database.run(`SET search_path = '';
    INSERT INTO public.com_example_note (uri, cid, record) VALUES ('${rowOf({ $type }).uri}', 'c', '{"$type": "${$type}", "a": 1}');
    RESET search_path;
    CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM new.a; RETURN new; END';
    CREATE TRIGGER mine AFTER INSERT ON com_example_note FOR EACH ROW EXECUTE FUNCTION f();`);
    expect(
      await database.select(
        "SELECT has_column_privilege('public', 'com_example_note', 'a', 'SELECT') AS may",
      ),
    ).toEqual([{ may: true }]);
    await expect(database.migrate(await generated("postgres", noteWith({})))).rejects.toThrow(
      /trigger mine/,
    );
    await database.run(`DROP TRIGGER mine ON com_example_note;
    CREATE TABLE child () INHERITS (com_example_note); CREATE INDEX heir ON child (a)`);
    await expect(database.migrate(await generated("postgres", noteWith({})))).rejects.toThrow(
      /index heir/,
    );
  },
);
