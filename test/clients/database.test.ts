import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { DATABASES, TID } from "../support/databases.js";
import { project } from "../support/project.js";
import { ALICE, dev, LEXICONS, NOTE, noteLexicon, PATIENCE } from "../support/sandbox.js";

/** Stands before the database, and can cut it off. */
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

test("tables stay in step through writes, an outage, a reload and a reset, and other rows stay", async () => {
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
  await says(/did not take 1 change/);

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
  await says(/catch up once it is back/);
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

test("a wrong address is refused without its password", async () => {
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
