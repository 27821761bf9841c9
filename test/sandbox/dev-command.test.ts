import { readFileSync, rmSync, truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { CLI, project } from "../support/project.js";
import {
  ALICE,
  clientOf,
  dev,
  LEXICONS,
  NOTE,
  noteLexicon,
  serverThat,
} from "../support/sandbox.js";

const LOG = ".tsp-lexicon/sandbox/log";
const texts = async ({ alice }) => (await alice.list()).map(({ value }) => value.text).reverse();

test("dev reloads after a source edit, and keeps the last good version if the edit is invalid", async () => {
  const source = (limit) =>
    `import "typespec-lexicon";\nnamespace ${NOTE} { @rec("tid") model Main { @maxLength(${limit}) text?: string; } }`;
  const app = project({
    "tspconfig.yaml": "options:\n  typespec-lexicon:\n    namespaces: [com.example.*]\n",
    "typelex/main.tsp": source(3),
  });
  const { alice, says } = await dev(app, ["--memory"]);
  expect((await alice.note("four")).status).toBe(400);
  app.write({ "typelex/main.tsp": source("x") });
  await says(/main.tsp:2[^]*last good/);
  expect([(await alice.note("abc")).status, (await alice.note("four")).status]).toEqual([200, 400]);
  app.write({ "typelex/main.tsp": source(4) });
  await says(/Reloaded 1\b/);
  expect([(await alice.note("four")).status, app.has(LOG)]).toEqual([200, false]);
});

test("dev reloads after a JSON edit, and keeps the last good version if the edit is invalid", async () => {
  const app = project(LEXICONS);
  const { alice, says } = await dev(app);
  app.write({ "lexicons/note.json": "{" });
  await says(/note.json[^]*last good/);
  expect((await alice.note("x".repeat(21))).status).toBe(400);
  app.write({ "lexicons/note.json": noteLexicon(21) });
  await says(/Reloaded/);
  expect((await alice.note("x".repeat(21))).status).toBe(200);
});

test("writes and logins survive a kill, a second sandbox is rejected, and --reset clears the data", async () => {
  const app = project(LEXICONS);
  const first = await dev(app);
  await first.alice.note("one");
  await first.alice.note("cut short");
  expect(await app.cli("dev", "--port", "0", "--reset")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(String(first.child.pid)),
  });
  await first.stop("SIGKILL");
  truncateSync(app.path(LOG), readFileSync(app.path(LOG)).length - 5);

  const second = await dev(app, ["--samples", "2"]);
  await clientOf(second.url, first.alice.session.accessJwt).note("two");
  await second.stop("SIGKILL");
  const third = await dev(app);
  expect(await texts(third)).toEqual(["one", "two"]);
  expect((await third.stop()).status).toBe(0);
  expect(await texts(await dev(app, ["--reset"]))).toEqual([]);
});

test("on a full disk a write fails completely, and earlier writes are kept", async () => {
  const app = project(LEXICONS);
  const limited = await dev(
    app,
    [],
    ["sh", "-c", 'ulimit -f 20; exec "$@"', "sh", process.execPath],
  );
  const stored = [];
  let response;
  while ((response = await limited.alice.note(`n${stored.length}`)).status === 200)
    stored.push(`n${stored.length}`);
  expect([response.status, response.body.message]).toEqual([
    500,
    expect.stringContaining(".tsp-lexicon/sandbox"),
  ]);
  expect([await texts(limited), stored.length > 0]).toEqual([stored, true]);
  await limited.stop("SIGKILL");
  expect(await texts(await dev(app))).toEqual(stored);
});

test("a log in format version 1 can still be read and appended to", async () => {
  const app = project({
    ...LEXICONS,
    [LOG]: Buffer.from(readFileSync(new URL("log-v1.base64", import.meta.url), "utf8"), "base64"),
  });
  const sandbox = await dev(app);
  await sandbox.alice.note("later");
  expect(await texts(sandbox)).toEqual(["kept", "later"]);
});

test("a command after -- gets the environment and the preloaded module, and dev exits with its status", async () => {
  const other = await serverThat(() => [200, "untouched"]);
  const app = project({
    ...LEXICONS,
    "app.mjs": `import { resolveTxt } from "node:dns/promises";
      const did = (await resolveTxt("_atproto.alice.test"))[0][0].slice(4);
      const pds = (await (await fetch("https://plc.directory/" + did)).json()).service[0].serviceEndpoint;
      const { handle } = await (await fetch(pds + "/xrpc/com.atproto.repo.describeRepo?repo=" + did)).json();
      console.log(did, pds, handle, await (await fetch("${other}/" + did)).text(), process.env.JETSTREAM_URL);
      process.exit(7);`,
  });
  const { status, stdout } = await app.run(process.execPath, [
    CLI,
    "dev",
    "--port",
    "0",
    "--",
    "node",
    "app.mjs",
  ]);
  expect([status, stdout]).toEqual([
    7,
    expect.stringMatching(`${ALICE} https://pds.sandbox.test alice.test untouched ws://127`),
  ]);
});

test.each([
  [["--port", "x"], 2, /--port/],
  [["--server", "localhost:3000"], 2, /--server/],
  [["--memory", "--reset"], 2, /--memory.*--reset|--reset.*--memory/],
  [["--load", "none.json"], 2, /none\.json/],
  [["--"], 2, /command.*--/],
  [["org.none.*"], 1, /org\.none\.\*/],
  [["--port", "0", "--", "no-such-program"], 127, /no-such-program/],
])("dev %j exits with %i and names the cause", async (args, status, message) => {
  expect(await project(LEXICONS).cli("dev", ...args)).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
});

test("a second --load keeps edited records and uploaded blobs, and counts only new records", async () => {
  const app = project(LEXICONS);
  const first = await dev(app);
  const { blob } = (await first.alice.post("uploadBlob", "real", "text/plain")).body;
  await first.alice.post("createRecord", {
    repo: ALICE,
    collection: "org.other.file",
    record: { blob },
  });
  await first.stop();
  const lines = [
    ...["a", "b", "c", "d"].map((name) => ({
      uri: `at://did:web:${name}.test/org.other.file/self`,
      value: { blob },
    })),
    { $type: NOTE, text: "loaded" },
  ];
  app.write({ "in.jsonl": lines.map((line) => JSON.stringify(line)).join("\n") });
  const second = await dev(app, ["--load", "in.jsonl"]);
  await second.says(/in.jsonl:4: .*org.other.file\/self[^]*Loaded 4\b/);
  const { uri } = (await second.alice.list("org.other.file")).find((each) =>
    each.uri.endsWith("self"),
  );
  await second.alice.post("putRecord", {
    repo: ALICE,
    collection: "org.other.file",
    rkey: "self",
    record: { isEdited: true },
  });
  await second.stop();

  const { alice, says } = await dev(app, ["--load", "in.jsonl"]);
  await says(/Loaded 0\b.*\b4\b/);
  expect(await alice.list("org.other.file")).toContainEqual(
    expect.objectContaining({ uri, value: { $type: "org.other.file", isEdited: true } }),
  );
  expect(
    String((await alice.get("com.atproto.sync.getBlob", { did: ALICE, cid: blob.ref.$link })).body),
  ).toBe("real");
});

test("--reset keeps the data if the port is in use, and writes fail once the data folder is deleted", async () => {
  const app = project(LEXICONS);
  const first = await dev(app);
  await first.alice.note("kept");
  await first.stop();
  const { port } = new URL(await serverThat(() => [200, {}]));
  expect((await app.cli("dev", "--reset", "--port", port)).stderr).toMatch(
    new RegExp(`${port}.*in use`),
  );
  const second = await dev(app);
  expect(await texts(second)).toEqual(["kept"]);
  rmSync(app.path(".tsp-lexicon"), { recursive: true });
  expect((await second.alice.note("lost")).body.message).toContain("deleted");
});

test("SIGTERM reaches a process that the command's shell started", async () => {
  const app = project({
    ...LEXICONS,
    "app.js":
      'process.on("SIGTERM", () => process.exit(console.log("Tidied"))); console.log("Up"); setTimeout(() => {}, 60_000);',
  });
  const { says, stop } = await dev(app, ["--memory", "--", "sh", "-c", "node app.js; true"]);
  await says(/Up/);
  expect(await stop()).toMatchObject({ status: 143, stdout: expect.stringContaining("Tidied") });
});
