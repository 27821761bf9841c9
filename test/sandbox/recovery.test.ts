import { verifyRepoCar } from "@atproto/repo";
import fc from "fast-check";
import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { SandboxServer } from "../../dist/sandbox/sandbox-server.js";
import { AppendLog, encodeEntry } from "../../src/sandbox/storage/append-log.js";
import { project } from "../support/project.js";
import {
  ALICE,
  BOB,
  clientOf,
  loggedIn,
  NOTE,
  noteLexicon,
  PATIENCE,
  serverThat,
} from "../support/sandbox.js";

const FOLDER = ".tsp-lexicon/sandbox";
const LOG = `${FOLDER}/log`;
const documents = [noteLexicon()];

async function start(app, options = {}) {
  const warnings = [];
  const host = await SandboxServer.start({
    lexicons: { documents, chosen: documents },
    port: 0,
    root: app.dir,
    onLogEvent: ({ kind, text }) => kind === "warning" && warnings.push(text),
    ...options,
  });
  onTestFinished(() => host.close());
  const { url, accounts, store } = host.context;
  const write = (did, ...writes) => host.services.writer.write(accounts.find(did), writes);
  return { host, url, accounts, store, warnings, write };
}

const put = (rkey, text) => ({
  action: "put",
  collection: "org.other.note",
  rkey,
  value: { text },
});
const damagedCopies = (app) => app.list(FOLDER).filter((name) => name.startsWith("log.damaged-"));

/** The entries of an undamaged log, each with its encoded bytes. */
function entriesOf(app) {
  const log = new AppendLog(app.path(LOG));
  const entries = [...log.contents()].map(({ json, bytes }) => ({
    json,
    raw: encodeEntry(json, bytes),
  }));
  log.close();
  return entries;
}

/** Checks the signature and the whole tree, and returns the CID of each record key. */
async function verifiedRecords({ url, accounts }, did) {
  const { body } = await clientOf(url).get("com.atproto.sync.getRepo", { did });
  const { creates } = await verifyRepoCar(body, did, accounts.find(did).keypair.did());
  return Object.fromEntries(creates.map(({ rkey, cid }) => [rkey, String(cid)]));
}

test("after any damage to the log, the repositories match its intact entries", async () => {
  const app = project();
  const first = await start(app);
  for (let at = 0; at < 14; at++) {
    const removal = { action: "remove", collection: "org.other.note", rkey: `k${(at * 3) % 7}` };
    await first.write(
      at % 3 ? ALICE : BOB,
      put(`k${at % 7}`, `v${at}`),
      put(`n${at}`, "new"),
      removal,
    );
  }
  await first.host.close();
  const entries = entriesOf(app);
  const original = Buffer.concat(entries.map(({ raw }) => raw));

  const damage = fc.record({
    position: fc.oneof(
      fc.constantFrom(0, original.length),
      fc.nat(original.length),
      fc.nat(99).map((percent) => Math.floor((original.length * percent) / 100)),
    ),
    removed: fc.nat(3000),
    inserted: fc.oneof(
      fc.uint8Array({ minLength: 1, maxLength: 600 }),
      fc.constantFrom(512, 70_000).map((length) => new Uint8Array(length)),
    ),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(damage, { minLength: 1, maxLength: 2 }), async (damages) => {
      const damaged = damages.reduce(
        (bytes, { position, removed, inserted }) =>
          Buffer.concat([
            bytes.subarray(0, position),
            inserted,
            bytes.subarray(position + removed),
          ]),
        original,
      );
      rmSync(app.path(FOLDER), { recursive: true });
      app.write({ [LOG]: damaged });
      const expected = { [ALICE]: {}, [BOB]: {} };
      for (const { json } of entries.filter(({ raw }) => damaged.includes(raw)))
        for (const { rkey, cid } of json.operations ?? []) expected[json.did][rkey] = cid;

      const repaired = await start(app);
      expect(repaired.warnings).toEqual([expect.stringContaining(damagedCopies(app)[0])]);
      const aside = readFileSync(app.path(`${FOLDER}/${damagedCopies(app)[0]}`));
      expect(aside.length > 0 && aside.equals(damaged.subarray(-aside.length))).toBe(true);
      expected[ALICE].later = (await repaired.write(ALICE, put("later", "x"))).results[0].cid;
      await repaired.host.close();

      const restarted = await start(app);
      expect(restarted.warnings).toEqual([]);
      for (const did of [ALICE, BOB])
        expect(await verifiedRecords(restarted, did)).toEqual(expected[did]);
      await restarted.host.close();
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 12) },
  );
});

test("zeros at the end of the log lose no record", async () => {
  const app = project();
  const first = await start(app);
  const { results } = await first.write(ALICE, put("kept", "a"));
  await first.host.close();
  appendFileSync(app.path(LOG), Buffer.alloc(512));
  expect(await verifiedRecords(await start(app), ALICE)).toEqual({ kept: results[0].cid });
});

test("intact log entries that are out of sequence are treated as damage", async () => {
  const app = project();
  const first = await start(app);
  for (const rkey of ["a", "b", "c"]) await first.write(ALICE, put(rkey, rkey));
  first.store.setState("login", 1);
  first.store.setState("login", undefined);
  await first.write(ALICE, { action: "remove", collection: "org.other.note", rkey: "a" });
  await first.host.close();
  const all = entriesOf(app).map(({ raw }) => raw);
  const stale = all.slice(-6, -2);
  const missing = all.toSpliced(-5, 1);
  for (const [entries, warning, aside, keys] of [
    [[...all, ...stale], "older", stale, ["b", "c"]],
    [[...all, ...all], "older", all, ["b", "c"]],
    [all.toSpliced(-1, 0, ...stale), "older", all.toSpliced(-1, 0, ...stale), ["b", "c"]],
    [missing, "missing", missing, ["c"]],
  ]) {
    rmSync(app.path(FOLDER), { recursive: true });
    app.write({ [LOG]: Buffer.concat(entries) });
    const repaired = await start(app);
    await repaired.host.close();
    expect(repaired.warnings).toEqual([expect.stringContaining(warning)]);
    expect(readFileSync(app.path(`${FOLDER}/${damagedCopies(app)[0]}`))).toEqual(
      Buffer.concat(aside),
    );
    const restarted = await start(app);
    expect([restarted.warnings, restarted.store.state.has("login")]).toEqual([[], false]);
    expect(Object.keys(await verifiedRecords(restarted, ALICE))).toEqual(keys);
    await restarted.host.close();
  }
});

test("a log repair names the lost records, keeps other commits, and the webhook still gets new events", async () => {
  const app = project();
  const seen = [];
  const webhook = await serverThat(
    (_, body) => (seen.push(JSON.parse(body).record?.rkey), [200, {}]),
  );
  const first = await start(app, { webhook });
  await first.write(ALICE, put("lost", "a"), put("gone", "b"));
  const { commit } = await first.write(BOB, put("kept", "c"));
  await expect.poll(() => [...first.store.state.values()], PATIENCE).toEqual([12]);
  await first.host.close();
  const entries = entriesOf(app);
  const { raw } = entries.find(({ json }) => json.operations?.length === 2);
  raw[raw.length - 1] ^= 1;
  writeFileSync(app.path(LOG), Buffer.concat(entries.map(({ raw }) => raw)));

  const second = await start(app, { webhook });
  expect(second.warnings).toEqual([
    expect.stringContaining("org.other.note/lost, org.other.note/gone"),
  ]);
  expect(second.store.getRepository(BOB).head.cid).toBe(commit.cid);
  await second.write(ALICE, put("next", "d"));
  await expect.poll(() => seen, PATIENCE).toContain("next");
});

test.each([
  ["missing", (path) => rmSync(path)],
  ["empty", (path) => writeFileSync(path, "")],
  ["full of zeros", (path) => writeFileSync(path, Buffer.alloc(4))],
])("a blob file that is %s is reported, and an upload restores it", async (_, damage) => {
  const app = project();
  const first = await start(app);
  const before = await loggedIn(first.url);
  const { blob } = (await before.post("uploadBlob", "real", "text/plain")).body;
  const cid = blob.ref.$link;
  await before.post("createRecord", {
    repo: ALICE,
    collection: "org.other.file",
    record: { blob },
  });
  await first.host.close();
  damage(app.path(`${FOLDER}/blobs/${cid}`));

  const { url, warnings } = await start(app);
  const alice = await loggedIn(url);
  const download = () => alice.get("com.atproto.sync.getBlob", { did: ALICE, cid });
  expect([(await download()).status, warnings]).toEqual([200, [expect.stringContaining(cid)]]);
  await alice.post("uploadBlob", "real", "text/plain");
  expect(String((await download()).body)).toBe("real");
});

test("the sandbox does not append to a log that another process has changed", async () => {
  const app = project();
  const alice = await loggedIn((await start(app)).url);
  appendFileSync(
    app.path(LOG),
    encodeEntry({ kind: "state", key: "other", value: 1 }, Buffer.alloc(0)),
  );
  const before = readFileSync(app.path(LOG));
  expect([(await alice.note("mine")).status, readFileSync(app.path(LOG))]).toEqual([500, before]);
});

test("repeating an interrupted load or sample run stores every record exactly once", async () => {
  const app = project({
    "in.jsonl": Array.from({ length: 450 }, (_, at) =>
      JSON.stringify({ $type: NOTE, text: `n${at % 300}` }),
    ).join("\n"),
  });
  const { readItemsToLoad: itemsToLoad } =
    await import("../../src/disk/data-files/load-records.js");
  const options = async () => ({ samples: 3, loaded: await itemsToLoad([app.path("in.jsonl")]) });
  const cidsOf = ({ store }) =>
    store.repositories.flatMap((each) => each.listRecords(NOTE, 1000).map(({ cid }) => cid)).sort();
  const whole = await start(app, await options());
  await whole.host.close();
  expect(cidsOf(whole)).toHaveLength(453);
  const entries = entriesOf(app);
  for (const [at, { json }] of entries.entries()) {
    if (!json.operations?.length) continue;
    writeFileSync(app.path(LOG), Buffer.concat(entries.slice(0, at + 1).map(({ raw }) => raw)));
    const resumed = await start(app, await options());
    await resumed.host.close();
    expect(cidsOf(resumed)).toEqual(cidsOf(whole));
  }
});

test("keys that are equal in UTF-8 are rejected, and those that version 0.2 stored can be read", async () => {
  const app = project({
    [LOG]: Buffer.from(
      readFileSync(new URL("log-v1-surrogates.base64", import.meta.url), "utf8"),
      "base64",
    ),
  });
  const seen = [];
  const webhook = await serverThat(
    (_, body) => (seen.push(JSON.parse(body).record?.record), [200, {}]),
  );
  const { url } = await start(app, { webhook });
  const alice = await loggedIn(url);
  const stored = { $type: NOTE, text: "old", "\ufffd": 2 };
  await expect.poll(() => seen, PATIENCE).toContainEqual(stored);

  const record = { $type: NOTE, text: "new", inner: [{ "\ud800": 1, "\ud801": 2 }] };
  const input = { repo: ALICE, collection: NOTE, rkey: "3jzfcijpj2z2a", record, validate: false };
  const create = { $type: "com.atproto.repo.applyWrites#create", collection: NOTE, value: record };
  const responses = [
    await alice.post("createRecord", input),
    await alice.post("putRecord", input),
    await alice.post("applyWrites", { repo: ALICE, writes: [create] }),
    await fetch(`${url}/records/${NOTE}`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(record),
    }),
  ];
  expect(responses.map(({ status }) => status)).toEqual([400, 400, 400, 400]);
  expect(responses[0].body.message).toContain("\\ud800");
  await alice.note("\ud800");
  expect((await alice.list()).map(({ value }) => value)).toEqual([
    { $type: NOTE, text: "\ufffd" },
    stored,
  ]);
});

test("a background task or a log listener that throws does not stop the sandbox", async () => {
  const webhook = await serverThat(() => [200, {}]);
  const { host, url, store, warnings } = await start(project(), { webhook });
  host.context.activity.listeners.add(() => {
    throw new Error("listener");
  });
  store.readRecord = () => {
    throw new Error("unreadable");
  };
  const alice = await loggedIn(url);
  expect((await alice.note("a")).status).toBe(200);
  host.reload({ documents, chosen: documents });
  await expect.poll(() => warnings.join(), PATIENCE).toMatch(/webhook.*unreadable/);
  await expect.poll(() => warnings.join(), PATIENCE).toMatch(/\b1 .*record/);
  expect((await alice.note("b")).status).toBe(200);
});
