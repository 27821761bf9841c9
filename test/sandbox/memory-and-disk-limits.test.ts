import { spawnSync } from "node:child_process";
import { encode } from "@atproto/lex-cbor";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  countCborValues,
  JsonValueCounter,
} from "../../src/disk/data-files/estimate-parse-memory.js";
import { hasFormat } from "../../src/lexicon/string-formats.js";
import { CLI, project } from "../support/project.js";
import { dev, LEXICONS, NOTE, sandboxWith, serverThat } from "../support/sandbox.js";

const SMALL_HEAP = [process.execPath, "--max-old-space-size=96"];
const canMount =
  spawnSync("unshare", ["--mount", "mount", "-t", "tmpfs", "none", "/mnt"]).status === 0;

test("JSON and CBOR values are counted without parsing, wherever the input is split", () => {
  const countOf = (value) =>
    typeof value === "object" && value
      ? Object.values(value).reduce((sum, each) => sum + countOf(each), 1)
      : 1;
  const { data } = fc.letrec((tie) => ({
    data: fc.oneof(
      { maxDepth: 3 },
      fc.integer(),
      fc.string({ unit: fc.constantFrom(...'"\\,{[é') }),
      fc.array(tie("data"), { minLength: 1 }),
    ),
  }));
  fc.assert(
    fc.property(data, fc.nat(40), (value, cut) => {
      const [json, counter] = [Buffer.from(JSON.stringify(value)), new JsonValueCounter()];
      counter.add(json.subarray(0, cut));
      expect([counter.add(json.subarray(cut)) + 1, countCborValues(encode(value))]).toEqual([
        countOf(value),
        countOf(value),
      ]);
    }),
    { seed: 1 },
  );
});

test("a response that would exhaust the heap gets 502, and the sandbox keeps running", async () => {
  const server = await serverThat(() => [200, `{"count":1,"more":[${"{},".repeat(3e6)}{}]}`]);
  const { alice } = await dev(project(LEXICONS), ["--memory", "--server", server], SMALL_HEAP);
  expect(await alice.get("com.example.count")).toMatchObject({
    status: 502,
    body: { error: "UpstreamFailure", message: expect.stringContaining("max-old-space-size") },
  });
  expect((await alice.note("a")).status).toBe(200);
});

test("a very long language tag can be validated", () => {
  const tags = [`x${"-a".repeat(499_999)}`, `en${"-abcde".repeat(4e6)}`];
  expect(tags.map((tag) => hasFormat(tag, "language"))).toEqual([true, false]);
});

test("a warning about a response stays short when a key is huge", async () => {
  const server = await serverThat(() => [200, { count: 1, ["k".repeat(1e6)]: 1.5 }]);
  const { alice, lines } = await sandboxWith({ server });
  expect((await alice.get("com.example.count")).status).toBe(200);
  expect(lines.map(({ length }) => length < 30_000)).toEqual([true]);
});

test.each([
  ["broken JSON", () => `{"a":[${"1 ".repeat(5e6)}]}`],
  ["many records", () => `{"$type":"${NOTE}","text":"a"}\n`.repeat(5e5)],
  ["one record with many values", () => `{"$type":"${NOTE}","more":[${"{},".repeat(3e6)}{}]}`],
])(
  "a load of %s that would exhaust the heap is rejected, and resets nothing",
  async (_, content) => {
    const app = project({ ...LEXICONS, "in.jsonl": content(), ".tsp-lexicon/sandbox/log": "old" });
    const [node, heap] = SMALL_HEAP;
    const result = await app.run(node, [
      heap,
      CLI,
      "dev",
      "--port",
      "0",
      "--reset",
      "--load",
      "in.jsonl",
    ]);
    expect(result).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/in.jsonl.*max-old-space-size/),
    });
    expect(app.read(".tsp-lexicon/sandbox/log")).toBe("old");
  },
);

test.skipIf(!canMount)("--reset works on a full disk, unless the new data cannot fit", async () => {
  const app = project({ ...LEXICONS, ".tsp-lexicon/.keep": "" });
  const script = `mount -t tmpfs -o size=256k none .tsp-lexicon
    dev() { "$NODE" "$CLI" dev --port 0 "$@" -- true >/dev/null; echo "$? $(cksum < .tsp-lexicon/sandbox/log)"; }
    dev --samples 3
    cat /dev/zero > .tsp-lexicon/filler
    dev --reset --samples 100
    dev --reset`;
  const { stdout } = await app.run("unshare", ["--mount", "sh", "-c", script], {
    env: { NODE: process.execPath, CLI },
  });
  const [filled, tooLarge, reset] = stdout
    .trim()
    .split("\n")
    .map((line) => line.split(" ").map(Number));
  expect([filled[0], tooLarge, reset[0], reset[2] < filled[2]]).toEqual([
    0,
    [1, ...filled.slice(1)],
    0,
    true,
  ]);
});
