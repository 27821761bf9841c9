import { Secp256k1Keypair } from "@atproto/crypto";
import { jsonToLex } from "@atproto/lex";
import { blocksToCarFile, MemoryBlockstore, Repo } from "@atproto/repo";
import { expect, test } from "vitest";
import { CLI, lexicon, object, project, record } from "../support/project.js";

const ID = "com.example.post";
const TID = "3kabcdefghij2";
const DID = "did:web:example.com";
const ref = (target) => ({ type: "ref", ref: target });
const LEXICONS = {
  "lexicons/post.json": lexicon(ID, {
    main: record(
      {
        text: { type: "string", maxLength: 5 },
        tags: { type: "array", items: { type: "string", format: "language" } },
        embed: { type: "union", refs: ["#a", "#b", "#main"] },
        data: { type: "bytes" },
        far: ref("org.other.thing"),
      },
      { required: ["text"] },
    ),
    a: object({ image: { type: "blob", accept: ["image/*"] } }),
    b: object({ who: { type: "string", format: "handle" } }),
  }),
  "lexicons/list.json": lexicon("com.example.list", {
    main: {
      type: "query",
      parameters: { type: "params", properties: { limit: { type: "integer", maximum: 9 } } },
      output: {
        encoding: "application/json",
        schema: object({ records: { type: "array", items: { type: "unknown" }, maxLength: 1 } }),
      },
    },
  }),
};
const [GOOD, BAD] = ["héll", "héllo"].map((text) => ({ $type: ID, text }));
const lines = (...values) => values.map((each) => JSON.stringify(each)).join("\n");
const stored = (value, rkey = TID, collection = ID) => ({
  uri: `at://${DID}/${collection}/${rkey}`,
  cid: "x",
  value,
});
const event = (commit) => ({
  did: DID,
  time_us: 1,
  kind: "commit",
  commit: { collection: ID, rkey: TID, ...commit },
});

async function validate(content, ...flags) {
  const { status, stdout, stderr } = await project({ ...LEXICONS, data: content }).cli(
    "validate",
    "data",
    "--json",
    ...flags,
  );
  return { status, stderr, ...JSON.parse(stdout) };
}

async function exportOf(...records) {
  const storage = new MemoryBlockstore();
  const writes = records.map(([collection, rkey, value]) => ({
    action: "create",
    collection,
    rkey,
    record: jsonToLex(value),
  }));
  const commit = await Repo.formatInitCommit(storage, DID, await Secp256k1Keypair.create(), writes);
  return Buffer.from(await blocksToCarFile(commit.cid, commit.newBlocks));
}

test.each([
  ["a list", JSON.stringify([GOOD, BAD], null, 2), 6],
  ["JSON Lines", `\uFEFF\r\n${lines(GOOD)}\r\n\r\n${lines(BAD)}\r\n`, 4],
  ["UTF-16", Buffer.from(`\uFEFF${lines(GOOD, BAD)}`, "utf16le").swap16(), 2],
  ["getRecord responses", lines(stored(GOOD), stored(BAD)), 2],
  ["a listRecords response", { records: [stored(GOOD), stored(BAD)], cursor: "a" }, 1],
  [
    "Jetstream events",
    lines(
      event({ record: GOOD }),
      event({ operation: "delete" }),
      { did: DID, kind: "identity" },
      event({ record: BAD }),
    ),
    4,
  ],
])("validate reads %s", async (_, content, line) => {
  expect(await validate(content)).toMatchObject({
    status: 1,
    valid: 1,
    invalid: 1,
    findings: [
      { file: "data", line, lexicon: ID, path: "text", rule: "maxLength", value: "héllo" },
    ],
  });
});

test("validate reads a CAR export from a file or a pipe, and checks each record key", async () => {
  const twins = Array.from({ length: 30 }, (_, n) => [
    ID,
    `3kabcdefghi${"234567"[n % 6]}${"abcde"[n % 5]}`,
    { ...GOOD, data: { $bytes: "AAEC" } },
  ]);
  const car = await exportOf(
    ...twins,
    [ID, TID, BAD],
    [ID, "self", GOOD],
    ["org.other.like", TID, { $type: "org.other.like" }],
  );
  const result = await validate(car);
  expect(result).toMatchObject({ status: 1, valid: 30, invalid: 2, skipped: 1 });
  expect(result.findings.map(({ uri, rule }) => `${uri} ${rule}`).sort()).toEqual([
    `at://${DID}/${ID}/${TID} maxLength`,
    `at://${DID}/${ID}/self key`,
  ]);
  const piped = await project(LEXICONS).run(process.execPath, [CLI, "validate", "-"], {
    input: car,
  });
  expect(piped.stdout).toMatch(/\b30 valid.*\b2 invalid.*\b1 skipped/);
  expect(await validate(car.subarray(0, -9))).toMatchObject({
    status: 1,
    errors: [expect.stringContaining("CAR")],
  });
});

test("validate prints each finding, continues after a broken line, and ends with counts", async () => {
  const data = `${lines(BAD)}\n{"$type": "${ID}", "text":\n${lines({ ...BAD, tags: ["en", "EN"] }, { $type: "org.other.like" }, { ...GOOD, far: 1 }, {})}`;
  const { status, stdout, stderr } = await project({ ...LEXICONS, "a.jsonl": data }).cli(
    "validate",
    "a.jsonl",
  );
  expect([status, stderr]).toEqual([1, expect.stringMatching(/org.other.thing.*pull/)]);
  expect(stdout.split("\n")).toEqual(
    [
      /^a\.jsonl:1 - text: .*\b6\b.*\b5\b.*"héllo".*\(maxLength\)$/,
      /^a\.jsonl:2 - .*JSON.*\(syntax\)$/,
      /^a\.jsonl:3 - text: .*\b6\b.*\b5\b.*"héllo".*\(maxLength\)$/,
      /^a\.jsonl:3 - tags\[1\]: .*language.*lower.*"EN".*\(format\b.*--lenient/,
      /^a\.jsonl:6 - \$type: .*--as.*\(\$type\)$/,
      /^$/,
      /\$type.*: 1 invalid$/,
      /^ {2}1 × \$type \(\$type\)$/,
      /: 1 invalid$/,
      /^ {2}1 × \(syntax\)$/,
      /^com\.example\.post: 1 valid, 2 invalid$/,
      /^ {2}2 × text \(maxLength\)$/,
      /^ {2}1 × tags\[\] \(format\)$/,
      /^org\.other\.like: 1 skipped$/,
      /\b5 values.*\b1 valid.*\b4 invalid.*\b1 skipped/,
      /^$/,
    ].map((line) => expect.stringMatching(line)),
  );
});

test("--as and --part choose the schema", async () => {
  expect(await validate({ text: "a" }, "--as", ID)).toMatchObject({ status: 0, valid: 1 });
  expect(
    await validate(lines(stored(GOOD), stored({}, TID, "com.example.list")), "--as", ID),
  ).toMatchObject({ status: 0, skipped: 1 });
  expect((await validate({ who: "x" }, "--as", `${ID}#b`)).findings).toMatchObject([
    { rule: "format" },
  ]);
  expect(
    (await validate({ limit: 10 }, "--as", "com.example.list", "--part", "params")).findings,
  ).toMatchObject([{ rule: "maximum" }]);
  expect(
    (await validate({ records: [stored(GOOD), stored(GOOD)] }, "--as", "com.example.list"))
      .findings,
  ).toMatchObject([{ path: "records" }]);
});

test.each([
  ["empty input", "\n", /"valid":0,"invalid":0,"skipped":0/],
  [
    "only records of unknown collections",
    { $type: "org.other.like" },
    /"valid":0,"invalid":0,"skipped":1/,
  ],
  ["Latin-1 text", Buffer.from(`\n${lines(GOOD)}`, "latin1"), /line 2\b.*UTF-8/],
  ["a value over the size limit", `{"text": "${"a".repeat(17e6)}`, /\b16 MB/],
  [
    "nesting over the depth limit",
    `{"$type": "${ID}", "a": ${"[".repeat(1e5)}${"]".repeat(1e5)}}`,
    /\b128\b/,
  ],
  ["a deeply nested $type", `{"$type": ${"[".repeat(1e5)}${"]".repeat(1e5)}}`, /"rule":"\$type"/],
])("validate fails on %s", async (_, content, message) => {
  const result = await validate(content);
  expect([result.status, JSON.stringify(result)]).toEqual([1, expect.stringMatching(message)]);
});

test("sample is deterministic for a seed, covers union members and optional fields, and is valid", async () => {
  const app = project(LEXICONS);
  const sample = async (...flags) => (await app.cli("sample", ID, ...flags)).stdout;
  const run = await sample("--count", "6", "--seed", "3");
  expect([
    (await sample("--count", "6", "--seed", "3")) === run,
    (await sample("--count", "6")) === run,
  ]).toEqual([true, false]);
  const values = run
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(new Set(values.flatMap(Object.keys))).toEqual(
    new Set(["$type", "text", "tags", "embed", "data"]),
  );
  expect(new Set(values.flatMap(({ embed }) => embed?.$type ?? []))).toEqual(
    new Set([`${ID}#a`, `${ID}#b`, ID]),
  );
  expect(await validate(run)).toMatchObject({ status: 0, valid: 6 });
  expect(Object.keys(JSON.parse(await sample("--minimal")))).toEqual(["$type", "text"]);
});

test.each([
  [object({ a: ref("#main") }, { required: ["a"] }), /com\.example\.t.*itself/],
  [
    object({ a: { type: "string", format: "datetime", maxLength: 10 } }, { required: ["a"] }),
    /"datetime".*"maxLength":10/,
  ],
  [object({ a: ref("org.other.thing") }, { required: ["a"] }), /org.other.thing.*pull/],
  [{ type: "array", items: { type: "boolean" }, minLength: 1e9 }, /100,000/],
])("sample explains why it cannot produce a value for %j", async (main, message) => {
  const app = project({ "lexicons/t.json": lexicon("com.example.t", { main }) });
  expect(await app.cli("sample", "com.example.t")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test.each([
  [["sample", "com.example.psot"], "com.example.post"],
  [["sample", `${ID}#c`], "#main, #a, #b"],
  [["sample", "com.example.list", "--part", "input"], "output, params"],
  [["sample", ID, "--count", "0"], "--count"],
  [["validate", "at://example.com"], "at://<account>/<collection>"],
  [["scopes", "--aud", DID], "--aud"],
])("%j is a usage error", async (args, message) => {
  expect(await project(LEXICONS).cli(...args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
