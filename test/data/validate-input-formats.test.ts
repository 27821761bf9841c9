import { Secp256k1Keypair } from "@atproto/crypto";
import { BlockMap, blocksToCarFile, getRecords, MemoryBlockstore, Repo } from "@atproto/repo";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { lexicon, object, project, record } from "../support/project.js";

const collection = "com.example.note";
const did = "did:web:example.com";
const LEXICONS = {
  "lexicons/note.json": lexicon(collection, {
    main: {
      ...record({ text: { type: "string" }, at: { type: "string", format: "datetime" } }),
      key: "any",
    },
  }),
  "lexicons/like.json": lexicon("com.example.like", { main: record() }),
  "lexicons/watch.json": lexicon("com.example.watch", {
    main: {
      type: "subscription",
      subprotocol: "xrpc.v1.json",
      message: { schema: { type: "union", refs: ["#tick"] } },
    },
    tick: object({ seq: { type: "integer" } }),
  }),
};
const note = (text) => ({ $type: collection, text });
const lines = (values) => values.map((each) => JSON.stringify(each)).join("\n");
async function validate(data, ...flags) {
  const files =
    typeof data === "string" || data instanceof Uint8Array ? { data: Buffer.from(data) } : data;
  const { status, stdout, stderr } = await project({ ...LEXICONS, ...files }).cli(
    "validate",
    "data",
    "--json",
    ...flags,
  );
  return { status, stderr, ...JSON.parse(stdout) };
}

describe("validating a CAR file", () => {
  /** Commits each revision and keeps the old blocks too. Null deletes a record; a number is invalid text. */
  async function repositoryAfter(revisions) {
    const [key, store, blocks, held] = [
      await Secp256k1Keypair.create(),
      new MemoryBlockstore(),
      new BlockMap(),
      new Map(),
    ];
    let repo = await Repo.create(store, did, key);
    let diff;
    for (const revision of revisions) {
      const writes = [...new Map(revision)].flatMap(([rkey, text]) => {
        const action = text === null ? "delete" : held.has(rkey) ? "update" : "create";
        if (text === null) return held.delete(rkey) ? { action, collection, rkey } : [];
        held.set(rkey, text);
        return { action, collection, rkey, record: note(text) };
      });
      diff = await repo.formatCommit(writes, key);
      repo = await repo.applyCommit(diff);
      blocks.addMap(store.blocks);
    }
    return { repo, store, blocks, held, diff };
  }
  const many = Array.from({ length: 60 }, (_, at) => [`k${at}`, at === 7 ? 7 : `Note ${at}`]);

  test("it finds the same records as the official library, ignoring blocks from old revisions", async () => {
    const write = fc.tuple(
      fc.nat(40).map((at) => `k${at}`),
      fc.oneof(fc.constantFrom("a", "b", null), fc.nat(3)),
    );
    const histories = fc.sample(
      fc.array(fc.array(write, { minLength: 1, maxLength: 30, size: "max" }), {
        minLength: 2,
        maxLength: 5,
      }),
      {
        seed: Number(process.env.SEED ?? 1),
        numRuns: Number(process.env.RUNS ?? 15),
      },
    );
    for (const history of histories) {
      const { repo, blocks } = await repositoryAfter(history);
      const official = await Repo.load(new MemoryBlockstore(blocks), repo.cid);
      const records = Object.entries((await official.getContents())[collection] ?? {});
      const bad = records
        .filter(([, { text }]) => typeof text === "number")
        .map(([rkey]) => `at://${did}/${collection}/${rkey}`);
      const { valid, findings, partial } = await validate(await blocksToCarFile(repo.cid, blocks));
      expect([valid, findings.map(({ uri }) => uri).sort(), partial]).toEqual([
        records.length - bad.length,
        bad.sort(),
        [],
      ]);
    }
  });

  test("a file missing any tree node is reported as partial, and its invalid record is still found", async () => {
    const { repo, store } = await repositoryAfter([many]);
    const nodes = store.blocks.entries().filter(({ bytes }) => bytes[2] === 0x65);
    expect(nodes.length).toBeGreaterThan(5);
    for (const { cid } of nodes) {
      const blocks = new BlockMap().addMap(store.blocks);
      blocks.delete(cid);
      expect(await validate(await blocksToCarFile(repo.cid, blocks))).toMatchObject({
        status: 1,
        valid: 59,
        invalid: 1,
        partial: ["data"],
      });
    }
  });

  test("a proof or a diff is checked for the records that it contains", async () => {
    const { repo, store, diff } = await repositoryAfter([many, [["k9", "New"]]]);
    const proof = [];
    for await (const chunk of getRecords(store, repo.cid, [{ collection, rkey: "k9" }]))
      proof.push(chunk);
    for (const car of [Buffer.concat(proof), await blocksToCarFile(repo.cid, diff.newBlocks)])
      expect(await validate(car)).toMatchObject({
        status: 0,
        valid: 1,
        invalid: 0,
        stderr: expect.stringContaining("partial"),
      });
  });
});

describe("validating records inside event envelopes", () => {
  const operation = (record, name = "action") => ({
    [name]: record ? "create" : "delete",
    collection,
    rkey: "k",
    record,
  });
  const jetstream = (kind, rest) => ({
    $type: `network.bsky.jetstream.subscribeEvents#${kind}`,
    seq: 1,
    did,
    ...rest,
  });
  const frame = (payload) => ({ $type: "message", payload });

  test.each([
    [
      "Jetstream's first format",
      (record) => ({ did, time_us: 1, kind: "commit", commit: operation(record, "operation") }),
      { did, kind: "account" },
    ],
    [
      "Jetstream's second format",
      (record) => frame(jetstream("commit", operation(record, "operation"))),
      frame(jetstream("identity")),
    ],
    [
      "bare Jetstream payloads",
      (record) => jetstream("commit", operation(record, "operation")),
      { $type: "error", error: "ConsumerTooSlow" },
    ],
    [
      "Tap",
      (record) => ({ id: 1, type: "record", record: { did, ...operation(record) } }),
      { id: 2, type: "identity", identity: { did } },
    ],
    [
      "Tap's client library",
      (record) => ({ id: 1, type: "record", did, ...operation(record) }),
      { id: 2, type: "identity", did },
    ],
    [
      "goat",
      (record) => ({ seq: 1, ...operation(record) }),
      { type: "identity", payload: { did } },
    ],
  ])("records are read from %s, with or without --as", async (_, wrap, other) => {
    for (const flags of [[], ["--as", collection]]) {
      expect(
        await validate(lines([wrap(note("a")), wrap(undefined), other, wrap(note(1))]), ...flags),
      ).toMatchObject({
        valid: 1,
        skipped: 2,
        findings: [{ line: 4, path: "text" }],
      });
    }
    expect(
      await validate(lines([wrap(note("a"))]).replace('"rkey":"k"', '"rkey":"a b"')),
    ).toMatchObject({ findings: [{ rule: "key" }] });
  });

  test.each([
    [{ event: { body: note(1) } }],
    [{ text: "a", data: { text: 1 } }],
    [{ op: "c", payload: JSON.stringify(note(1)) }],
    [{ $type: "event", data: note(1) }],
    [{ type: "commit", payload: { blocks: { $bytes: "" } } }],
    [{ ...operation(undefined), action: "create" }],
  ])("an unknown or empty envelope is invalid: %j", async (value) => {
    for (const flags of [[], ["--as", collection], ["--as", "com.example.watch"]])
      expect(await validate(lines([value]), ...flags)).toMatchObject({
        status: 1,
        valid: 0,
        invalid: 1,
      });
  });

  test("the envelope itself is validated if its lexicon is available", async () => {
    const events = lexicon("network.bsky.jetstream.subscribeEvents", {
      commit: object({ seq: { type: "integer" } }),
    });
    const data = lines(
      [operation(undefined), operation(note(1)), { ...operation(note("a")), seq: "one" }].map(
        (rest) => jetstream("commit", rest),
      ),
    );
    expect(await validate({ "lexicons/events.json": events, data })).toMatchObject({
      valid: 1,
      findings: [{ path: "text" }, { path: "seq" }],
    });
  });

  test("a record with no $type is not mistaken for an envelope that has the same field names", async () => {
    const text = { type: "string" };
    const log = lexicon("com.example.log", {
      main: record({ action: text, collection: text, rkey: text }),
    });
    const data = lines([operation(undefined)]);
    expect(await validate({ "lexicons/log.json": log, data }, "--as", log.id)).toMatchObject({
      valid: 1,
    });
  });

  test("a JSON frame's payload is validated against its subscription", async () => {
    const frames = [1, "one"].map((seq) => frame({ $type: "com.example.watch#tick", seq }));
    for (const flags of [[], ["--as", "com.example.watch"]])
      expect(
        await validate(lines([...frames, { $type: "error", error: "Gone" }]), ...flags),
      ).toMatchObject({ valid: 1, invalid: 1, skipped: 1 });
  });
});

test("in a folder unpacked by goat, each record's collection and key come from its path", async () => {
  const { valid, findings } = await validate({
    "data/_commit.json": { did, version: 3 },
    [`data/${collection}/a.json`]: note("a"),
    [`data/${collection}/.b.json`]: note(1),
    "data/com.example.like/self.json": { $type: "com.example.like" },
  });
  expect([valid, ...findings.map(({ uri, rule }) => `${uri} ${rule}`)]).toEqual([
    1,
    `at://${did}/com.example.like/self key`,
    `at://${did}/${collection}/.b type`,
  ]);
});

test("a format error states its cause, and whether --lenient accepts the value", async () => {
  const data = lines(
    ["2024-01-01T10:00:00", "2024-01-01 10:00:00Z"].map((at) => ({ ...note("a"), at })),
  );
  expect((await validate(data)).findings).toMatchObject([
    { message: expect.stringContaining("time zone"), passesLeniently: true },
    { message: expect.stringContaining('"T"'), passesLeniently: false },
  ]);
  expect(await validate(data, "--lenient")).toMatchObject({ valid: 1, invalid: 1 });
});
