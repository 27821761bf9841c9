import { once } from "node:events";
import { connect, createServer } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { DATABASES, POSTGRES_VERSIONS, TID } from "../support/databases.js";
import { CLI, project } from "../support/project.js";
import { ALICE, dev, LEXICONS, NOTE, noteLexicon, PATIENCE } from "../support/sandbox.js";
import { hasTerminal, onTerminal } from "../support/terminal.js";

/** A TCP proxy in front of the database, which can simulate an outage. */
async function lineTo(url) {
  const sockets = new Set();
  const line = {
    isDown: false,
    cut: () => ((line.isDown = true), sockets.forEach((socket) => socket.destroy())),
  };
  const server = createServer((socket) => {
    if (line.isDown) return socket.destroy();
    const other = connect(new URL(url).port, "127.0.0.1");
    for (const each of [socket, other]) sockets.add(each.on("error", () => {}));
    socket.pipe(other).pipe(socket);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => (line.cut(), void server.close()));
  return Object.assign(line, {
    url: url.replace(/@[^/]*/, `:hunter2@127.0.0.1:${server.address().port}`),
  });
}

test("the tables stay in sync through writes, an outage, a reload and a reset, and other accounts' rows are kept", async () => {
  const database = await DATABASES.postgres();
  const line = await lineTo(database.url);
  const app = project(LEXICONS);
  const holds = (texts, column = "text") =>
    expect
      .poll(
        async () =>
          (
            await database
              .select(`SELECT ${column} AS text FROM com_example_note ORDER BY 1`)
              .catch(() => [])
          ).map(({ text }) => text),
        PATIENCE,
      )
      .toEqual(texts);
  const { alice, says, stop } = await dev(app, ["--database", line.url]);
  await database.insert([
    {
      nsid: NOTE,
      uri: `at://did:web:else.test/${NOTE}/${TID}`,
      json: JSON.stringify({ $type: NOTE, text: "theirs" }),
    },
  ]);
  const { uri } = (await alice.note("a")).body;
  await alice.note("\u0000");
  await holds(["a", "theirs"]);
  await says(/\b1 change/);

  const second = await project(LEXICONS).cli(
    "dev",
    "--port",
    "0",
    "--memory",
    "--database",
    line.url,
  );
  expect([second.status, second.stderr]).toEqual([1, expect.stringContaining("another sandbox")]);
  await database.select("DELETE FROM com_example_note WHERE text = 'a'");
  await holds(["a", "theirs"]);

  line.cut();
  await alice.post("deleteRecord", { repo: ALICE, collection: NOTE, rkey: uri.split("/").at(-1) });
  await alice.note("b");
  await says(/catch up/);
  line.isDown = false;
  await holds(["b", "theirs"]);

  const grown = noteLexicon();
  grown.defs.main.record.properties.mood = { type: "string" };
  app.write({ "lexicons/note.json": grown });
  await says(/Reloaded/);
  await alice.post("createRecord", {
    repo: ALICE,
    collection: NOTE,
    record: { text: "c", mood: "calm" },
  });
  expect((await stop()).output).not.toContain("hunter2");
  await holds(["calm", null, null], "mood");

  await dev(app, ["--reset", "--database", line.url]);
  expect(await database.select("SELECT text FROM com_example_note")).toEqual([{ text: "theirs" }]);
});

test("an invalid database URL is reported without its password", async () => {
  const { url } = await lineTo((await DATABASES.postgres()).url);
  for (const [address, message] of [
    [`${url}none`, /does not exist/],
    [url.replace("hunter2", "1/hunter2"), /percent-encoded/],
  ]) {
    const { status, stderr } = await project(LEXICONS).cli(
      "dev",
      "--port",
      "0",
      "--memory",
      "--database",
      address,
    );
    expect([status > 0, stderr.includes("hunter2"), stderr]).toEqual([
      true,
      false,
      expect.stringMatching(message),
    ]);
  }
});

/** A note that the sandbox has stored, and two tables of the user's: stars refers to notes, and alerts to stars. */
async function withDependents() {
  const database = await DATABASES.postgres();
  const app = project(LEXICONS);
  const args = ["dev", "--port", "0", "--database", database.url];
  const sandbox = await dev(app, args.slice(3));
  const { uri } = (await sandbox.alice.note("a")).body;
  await expect
    .poll(() => database.select("SELECT uri FROM com_example_note"), PATIENCE)
    .toEqual([{ uri }]);
  await database.run(`CREATE TABLE stars (id serial PRIMARY KEY, note text REFERENCES com_example_note ON DELETE CASCADE);
    CREATE TABLE alerts (star int REFERENCES stars ON DELETE SET NULL);
    INSERT INTO stars (note) VALUES ('${uri}'), ('${uri}'); INSERT INTO alerts VALUES (1)`);
  const stars = async () => (await database.select("SELECT FROM stars")).length;
  const run = (...more) => app.run(process.execPath, [CLI, ...args, ...more, "--", "true"]);
  return { database, app, args, sandbox, uri, stars, run };
}

test("a start that would change other tables lists the changes, and needs --yes without a terminal", async () => {
  const { app, sandbox, uri, stars, run } = await withDependents();
  await sandbox.stop();
  const log = app.read(".tsp-lexicon/sandbox/log");
  const { status, stdout, stderr } = await run("--reset");
  expect([status, stderr]).toEqual([2, expect.stringContaining("--yes")]);
  for (const part of [uri, "deleting 2 rows of stars", "changing 1 row of alerts"])
    expect(stdout).toContain(part);
  expect([await stars(), app.read(".tsp-lexicon/sandbox/log")]).toEqual([2, log]);
  expect([(await run()).status, await stars()]).toEqual([0, 2]);
  expect([(await run("--reset", "--yes")).status, await stars()]).toEqual([0, 0]);
});

test.skipIf(!hasTerminal)("on a terminal, dev asks before it changes other tables", async () => {
  const { app, args, sandbox, stars } = await withDependents();
  await sandbox.stop();
  const answer = async (text) => [
    (await onTerminal(app.dir, [...args, "--memory", "--", "true"], [["[y/N]", text]])).status,
    await stars(),
  ];
  expect([await answer("n"), await answer("y")]).toEqual([
    [1, 2],
    [0, 0],
  ]);
});

test("a background sync keeps a stray row that other rows refer to, but deleting a record cascades", async () => {
  const { database, sandbox, uri, stars } = await withDependents();
  const stray = `at://${ALICE}/${NOTE}/${TID}`;
  await database.run(`INSERT INTO com_example_note (uri, cid, record) VALUES ('${stray}', 'cid', '{"$type":"${NOTE}","text":"b"}');
    INSERT INTO stars (note) VALUES ('${stray}')`);
  await sandbox.says(new RegExp(`warning:.*${stray}.*1 row of stars`));
  expect(await stars()).toBe(3);
  await sandbox.alice.post("deleteRecord", {
    repo: ALICE,
    collection: NOTE,
    rkey: uri.split("/").at(-1),
  });
  await expect
    .poll(() => database.select("SELECT note FROM stars"), PATIENCE)
    .toEqual([{ note: stray }]);
});

test("--reset does not ask if no other table changes, and resets nothing if the database does not exist", async () => {
  const { database, app, sandbox, uri, run } = await withDependents();
  await sandbox.stop();
  const log = app.read(".tsp-lexicon/sandbox/log");
  const wrong = await app.cli("dev", "--port", "0", "--reset", "--database", `${database.url}none`);
  expect([wrong.status, app.read(".tsp-lexicon/sandbox/log")]).toEqual([1, log]);
  await database.run("DELETE FROM stars");
  expect(await run("--reset")).toMatchObject({ status: 0, stdout: expect.stringContaining(uri) });
  expect(await database.select("SELECT FROM com_example_note")).toEqual([]);
});

describe.each(POSTGRES_VERSIONS)("$name", ({ open }) => {
  const uri = `at://${ALICE}/${NOTE}/${TID}`;
  const rowIn = (table) =>
    `INSERT INTO ${table} (uri, cid, record) VALUES ('${uri}', 'cid', '{"$type":"${NOTE}","text":"a"}');`;
  const STARS = `${rowIn("com_example_note")} CREATE TABLE stars (id int); INSERT INTO stars VALUES (1);`;
  const trigger = (table, statement) =>
    `CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${statement}; RETURN old; END $$;
    CREATE TRIGGER t AFTER DELETE ON ${table} FOR EACH ROW EXECUTE FUNCTION f();`;
  const startOn = (app, url, ...more) =>
    app.run(process.execPath, [
      CLI,
      "dev",
      "--port",
      "0",
      "--database",
      url,
      ...more,
      "--",
      "true",
    ]);

  test.each([
    [
      "a trigger",
      STARS + trigger("com_example_note", "DELETE FROM stars"),
      "deleting 1 row of stars",
    ],
    [
      "a trigger that truncates",
      STARS + trigger("com_example_note", "TRUNCATE stars"),
      "truncating or altering stars",
    ],
    [
      "inheritance",
      `CREATE TABLE stars () INHERITS (com_example_note); ${rowIn("stars")}`,
      "deleting 1 row of stars",
    ],
    [
      "a cascade and then a trigger",
      `${STARS} CREATE TABLE tags (uri text REFERENCES com_example_note ON DELETE CASCADE);
      INSERT INTO tags VALUES ('${uri}'); ${trigger("tags", "UPDATE stars SET id = 2")}`,
      "changing 1 row of stars",
    ],
    [
      "a trigger that cannot be counted",
      `${STARS} ${trigger("com_example_note", "DELETE FROM stars")}
      DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET track_counts = off', current_database()); END $$`,
      "track_counts off",
    ],
  ])("dev asks before changing another table through %s", async (_, setup, effect) => {
    const [database, app] = [await open(), project(LEXICONS)];
    await startOn(app, database.url);
    await database.run(setup);
    const stars = () => database.select("SELECT * FROM stars");
    const before = await stars();
    expect(await startOn(app, database.url)).toMatchObject({
      status: 2,
      stdout: expect.stringContaining(effect),
    });
    expect(await stars()).toEqual(before);
    expect((await startOn(app, database.url, "--yes")).status).toBe(0);
    expect(await stars()).not.toEqual(before);
  });

  test("--reset keeps the old data unless the database works", async () => {
    const [database, app] = [
      await open(),
      project({ ...LEXICONS, ".tsp-lexicon/sandbox/log": "old" }),
    ];
    const line = await lineTo(database.url);
    line.cut();
    await database.run("CREATE ROLE weak LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC");
    const weak = database.url.replace("test@", "weak@");
    const fails = async (url, message) => {
      expect(await startOn(app, url, "--reset")).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(message),
      });
      expect(app.read(".tsp-lexicon/sandbox/log")).toBe("old");
    };
    await fails(line.url, /--database/);
    await fails(`${database.url}?sslmode=require`, /does not support SSL/);
    await fails(weak, /permission denied/);
    for (const url of [line.url, weak, database.url])
      expect((await startOn(app, url, "--memory")).status).toBe(0);
    await database.run("GRANT SELECT ON ALL TABLES IN SCHEMA public TO weak");
    await fails(weak, /permission denied/);
    await database.run("GRANT ALL ON ALL TABLES IN SCHEMA public TO weak");
    expect((await startOn(app, weak, "--reset")).status).toBe(0);
  });
});
