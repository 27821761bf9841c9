import pg from "pg";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { tableNameOf } from "../../src/generators/sql/tables.js";
import { servedBookshelf } from "../support/bookshelf.js";
import { EVERYTHING, generated, trialSets } from "../support/generated.js";
import { casesOf, describeCase } from "../support/mutations.js";
import { startPostgres } from "../support/postgres.js";
import { lexicon, project, record } from "../support/project.js";
import { isUnicode, quietly } from "../support/round-trips.js";

let server;
beforeAll(async () => void (server = await startPostgres()));
afterAll(() => server.stop());

const TID = "3jzfcijpj2z2a";
const schemaOf = async (target, documents) =>
  (await generated(target, documents)).get("schema.sql");
const insertInto = (nsid, values) =>
  `INSERT INTO ${tableNameOf(nsid)} (uri, cid, record) VALUES (${values})`;
const rowOf = (value, number = 0, rkey = TID, nsid = value.$type) => ({
  nsid,
  uri: `at://did:web:n${number}.example.com/${nsid}/${rkey}`,
  json: JSON.stringify(value),
});

/** Each has `run(sql)`, `select(sql)`, and `insert(rows)`, which gives the URIs of those that went in. */
const DATABASES = {
  async postgres() {
    const client = new pg.Client(await server.newDatabase());
    await client.connect();
    onTestFinished(() => client.end());
    return {
      run: (sql) => client.query(sql),
      select: async (sql) => (await client.query(sql)).rows,
      async insert(rows) {
        const stored = new Set();
        for (const { nsid, uri, json } of rows)
          await client.query(insertInto(nsid, "$1, $2, $3"), [uri, "cid", json]).then(
            () => stored.add(uri),
            () => {},
          );
        return stored;
      },
    };
  },
  sqlite() {
    const app = project();
    const shell = (input, ...flags) =>
      app.run("sqlite3", [...flags, "app.db"], { input: `PRAGMA synchronous = OFF;\n${input}` });
    const quoted = (text) => `'${text.replaceAll("'", "''")}'`;
    return {
      run: (sql) => quietly(shell(sql)),
      select: async (sql) => JSON.parse(await quietly(shell(`${sql};`, "-json"))),
      async insert(rows) {
        const statements = rows.map(
          ({ nsid, uri, json }) =>
            `${insertInto(nsid, [uri, "cid", json].map(quoted))} RETURNING uri;`,
        );
        return new Set(
          (await shell(["BEGIN;", ...statements, "COMMIT;"].join("\n"))).stdout.split("\n"),
        );
      },
    };
  },
};

/** Faults in a record's own fields that both databases can see. */
const SEEN =
  /^(required|nullable|minimum|maximum|minLength|maxLength|bytes|byteLength|items|enum|const|accept|maxSize)$/;

describe.each(Object.keys(DATABASES))("%s", (target) => {
  async function loaded(documents) {
    const database = await DATABASES[target]();
    await database.run(await schemaOf(target, documents));
    return database;
  }

  test.each(trialSets())(
    "loads %s twice, takes every valid record and refuses faults",
    async (_, set) => {
      const database = await loaded(set.documents);
      await database.run(await schemaOf(target, set.documents));
      const keyOf = (nsid) => set.documents.find(({ id }) => id === nsid)?.defs.main?.key;
      const cases = (await casesOf(set, ({ ref, part }) => !part && keyOf(ref))).filter(
        (each) => isUnicode(each) && !JSON.stringify(each.value).includes("\\u0000"),
      );
      const rows = cases.map(({ ref, value }, at) =>
        rowOf(
          value,
          at,
          keyOf(ref) === "nsid" ? ref : (keyOf(ref).split("literal:")[1] ?? TID),
          ref,
        ),
      );
      const stored = await database.insert(rows);

      const isSeen = ({ rule, path, reason }) =>
        !set.isAwkward &&
        path.length === 1 &&
        (SEEN.test(rule)
          ? !/format|Invalid \w+ \(|grapheme/.test(reason)
          : rule === "type" && /Expected (string|integer|boolean|array) value/.test(reason));
      const wrong = cases.filter((each, at) =>
        stored.has(rows[at].uri) ? !each.isValid && isSeen(each) : each.isValid,
      );
      expect(wrong.slice(0, 10).map((each) => `${describeCase(each)} ${each.reason}`)).toEqual([]);
    },
  );

  test("has typed columns, whose names clash with nothing", async () => {
    const database = await loaded(EVERYTHING);
    const odd = {
      $type: "pub.self.mod",
      uri: "mine",
      type: "t",
      self: "s",
      constructor: "c",
      did: "also mine",
      select: "all",
    };
    const types = {
      $type: "org.trial.types",
      text: "sufficient",
      count: 7,
      maybe: null,
      grid: [[1]],
      place: { x: 3 },
    };
    const times = [
      "1985-04-12T23:20:50.123456789-07:30",
      "0000-01-01T23:59:00+23:59",
      "1985-02-30T00:00:00Z",
    ].map((datetime) => ({ $type: "org.trial.formats", datetime }));
    const rows = [
      ...[odd, types, ...times].map((value, at) => rowOf(value, at)),
      rowOf(types, 9, "not-a-tid"),
    ];
    const stored = await database.insert(rows);
    expect(rows.map(({ uri }) => stored.has(uri))).toEqual([true, true, true, true, true, false]);

    expect(
      await database.select('SELECT did, rkey, record_did, "select" FROM pub_self_mod'),
    ).toEqual([
      { did: "did:web:n0.example.com", rkey: TID, record_did: "also mine", select: "all" },
    ]);
    expect(
      await database.select(
        "SELECT CAST(count + place_x AS int) AS sum, maybe FROM org_trial_types",
      ),
    ).toEqual([{ sum: 10, maybe: null }]);
    const [{ datetime }] = await database.select(
      "SELECT datetime FROM org_trial_formats ORDER BY did",
    );
    expect(new Date(datetime).toISOString()).toBe("1985-04-13T06:50:50.123Z");
  });

  test("a newer schema adds its columns and loses no row, even one that used the name for something else", async () => {
    const version = (more) => [
      lexicon("com.example.note", { main: record({ text: { type: "string" }, ...more }) }),
    ];
    const note = (more, number) => rowOf({ $type: "com.example.note", text: "a", ...more }, number);
    const database = await loaded(version({}));
    await database.insert([
      note({ stars: 4 }, 1),
      note({ stars: "many", seenAt: "now" }, 2),
      note({ stars: 99 }, 3),
    ]);

    const newer = await schemaOf(
      target,
      version({
        stars: { type: "integer", maximum: 5 },
        seenAt: { type: "string", format: "datetime" },
      }),
    );
    await database.run(newer);
    // The step that the docs give.
    for (const [definition] of target === "sqlite"
      ? newer.matchAll(/"(stars|seen_at)" [A-Z]+ AS [^]*?\n {2}\)(?=,?\n)/g)
      : [])
      await database.run(
        `PRAGMA ignore_check_constraints = ON;\nALTER TABLE com_example_note ADD COLUMN ${definition};`,
      );

    const rows = [note({ stars: 5 }, 4), note({ stars: 6 }, 5)];
    const stored = await database.insert(rows);
    expect(rows.map(({ uri }) => stored.has(uri))).toEqual([true, false]);
    const found = await database.select("SELECT stars, seen_at FROM com_example_note ORDER BY did");
    expect(found.map(({ stars }) => Number(stars) || null)).toEqual([4, null, 99, 5]);
  });
});

test("with DATABASE_URL, the bookshelf keeps its books in PostgreSQL across a restart", async () => {
  const database = await server.newDatabase();
  const call = async ({ url }, path, options) =>
    (await fetch(`${url}/xrpc/com.example.bookshelf.${path}`, options)).json();
  const post = (body) => ({
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
  });
  const cover = {
    $type: "blob",
    ref: { $link: "bafkreihxi6olq3p6or6sgzz7e56rczoejeyau3mxzrftjkelyiy3q5gf7y" },
    mimeType: "image/png",
    size: 1,
  };
  const book = { title: "Emma", cover, createdAt: "2025-01-01T00:00:00Z" };

  const first = await servedBookshelf(database);
  const { uri } = await call(first, "createBook", post({ book }));
  await first.stop();
  const second = await servedBookshelf(database);
  expect(await call(second, "listBooks")).toEqual({ books: [{ uri, book }] });
  await call(second, "deleteBook", post({ uri }));
  expect(await call(second, `getBook?uri=${uri}`)).toMatchObject({ error: "BookNotFound" });
});
