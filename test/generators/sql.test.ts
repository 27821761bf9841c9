import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { servedBookshelf } from "../support/bookshelf.js";
import { ALL_DATABASES, DATABASES, rowOf, server, TID } from "../support/databases.js";
import { BOOKSHELF, EVERYTHING, generated, trialSets } from "../support/generated.js";
import { casesOf, describeCase } from "../support/mutations.js";
import { lexicon, record } from "../support/project.js";
import { isUnicode } from "../support/round-trips.js";

const schemaOf = async (target, documents) =>
  (await generated(target, documents)).get("schema.sql");

/** The rules that both databases can enforce on a record's top-level fields. */
const ENFORCED_RULES =
  /^(required|nullable|minimum|maximum|minLength|maxLength|bytes|byteLength|items|enum|const|accept|maxSize)$/;

describe.each(ALL_DATABASES)("$name", ({ target, open }) => {
  async function loaded(documents) {
    const database = await open();
    await database.run(await schemaOf(target, documents));
    return database;
  }

  test.each(trialSets())(
    "the schema for %s can be run twice, accepts every valid record and rejects invalid fields",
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

      const isEnforced = ({ rule, path, reason }) =>
        !set.isAwkward &&
        path.length === 1 &&
        (ENFORCED_RULES.test(rule)
          ? !/format|Invalid \w+ \(|grapheme/.test(reason)
          : rule === "type" && /Expected (string|integer|boolean|array) value/.test(reason));
      const wrong = cases.filter((each, at) =>
        stored.has(rows[at].uri) ? !each.isValid && isEnforced(each) : each.isValid,
      );
      expect(wrong.slice(0, 10).map((each) => `${describeCase(each)} ${each.reason}`)).toEqual([]);
    },
  );

  test("columns are typed, and their names do not clash with keywords or built-in columns", async () => {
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

  test("datetimes sort by their instant, whatever their offset", async () => {
    const database = await loaded(EVERYTHING);
    const times = Array.from({ length: 24 }, (_, hours) =>
      ["+", "-"].map((sign) => `2020-06-15T12:00:00.5${sign}${String(hours).padStart(2, "0")}:30`),
    ).flat();
    await database.insert(
      times.map((datetime, at) => rowOf({ $type: "org.trial.formats", datetime }, at)),
    );
    const found = await database.select("SELECT datetime FROM org_trial_formats ORDER BY datetime");
    expect(found.map(({ datetime }) => new Date(datetime).toISOString())).toEqual(
      times.map((each) => new Date(each).toISOString()).sort(),
    );
  });

  test("a legacy blob and a very long AT URI are stored, and only PostgreSQL rejects a 64-character DNS label", async () => {
    const $type = "com.example.note";
    const database = await loaded([
      lexicon($type, {
        main: record({
          photo: { type: "blob", maxSize: 9, accept: ["image/*"] },
          link: { type: "string", format: "at-uri" },
        }),
      }),
    ]);
    const values = [
      {
        photo: {
          cid: "bafkreihxi6olq3p6or6sgzz7e56rczoejeyau3mxzrftjkelyiy3q5gf7y",
          mimeType: "image/png",
        },
      },
      { link: `at://example.com#/${randomBytes(4000).toString("hex")}` },
      { link: `at://${"a".repeat(63)}.com` },
      { link: `at://${"a".repeat(64)}.com` },
      { photo: { mimeType: "image/png" } },
    ];
    const rows = values.map((each, at) => rowOf({ $type, ...each }, at));
    const stored = await database.insert(rows);
    expect(rows.map(({ uri }) => stored.has(uri))).toEqual([
      true,
      true,
      true,
      target === "sqlite",
      false,
    ]);
  });

  test("the manual's queries use an index", async () => {
    const database = await loaded(BOOKSHELF);
    const queries = /```sql\n(SELECT[^`]*);\n```/
      .exec(readFileSync(new URL("../../docs/stack.md", import.meta.url), "utf8"))[1]
      .split(";");
    if (target === "postgres") await database.run("SET enable_seqscan = off");
    const plans = [];
    for (const query of queries)
      plans.push(
        JSON.stringify(
          await (target === "sqlite"
            ? database.run(`EXPLAIN QUERY PLAN ${query};`)
            : database.select(`EXPLAIN ${query}`)),
        ),
      );
    expect(plans).toEqual([
      expect.stringContaining("book:created_at"),
      expect.stringContaining("review:subject_uri"),
    ]);
  });
});

test("SQLite's schema works within the limits of Cloudflare D1", async () => {
  const $type = "com.example.someRatherLongGroupName.someRatherLongRecordName";
  const fields = Object.fromEntries(
    Array.from({ length: 150 }, (_, at) => [`at${at}`, { type: "string", format: "datetime" }]),
  );
  const limits = {
    column: 100,
    like_pattern_length: 50,
    function_arg: 32,
    sql_length: 100_000,
    expr_depth: 100,
  };
  const database = DATABASES.sqlite(
    Object.entries(limits)
      .map((limit) => `.limit ${limit.join(" ")}\n`)
      .join(""),
  );
  await database.run(await schemaOf("sqlite", [lexicon($type, { main: record(fields) })]));
  const row = rowOf({ $type, at0: "2020-01-01T00:00:00Z" });
  expect(await database.insert([row])).toContain(row.uri);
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
