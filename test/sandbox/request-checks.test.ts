import { once } from "node:events";
import { get } from "node:http";
import { expect, test } from "vitest";
import { ALICE, listen, sandboxWith, serverThat } from "../support/sandbox.js";

async function statusWith(url, headers) {
  const [response] = await once(get(`${url}/xrpc/_health`, { headers }), "response");
  return response.resume().statusCode;
}

test("a Host or Origin that is not loopback gets 403, for WebSockets too", async () => {
  const { url } = await sandboxWith();
  for (const headers of [
    { host: "example.com" },
    { host: "localhost.example.com" },
    { origin: "https://example.com" },
    { origin: "null" },
    { origin: "http://127.0.0.1.example.com" },
  ]) {
    expect(await statusWith(url, headers)).toBe(403);
    await expect(listen(`${url}/subscribe`, undefined, { headers })).rejects.toThrow(/403/);
  }
  expect(await statusWith(url, { host: "localhost:1", origin: "http://localhost:5173" })).toBe(200);
});

test("oversized or malformed input is rejected with the limit or the path", async () => {
  const { alice } = await sandboxWith();
  const create = (record) =>
    `{"repo":"${ALICE}","collection":"org.other.thing","record":${record}}`;
  for (const [body, status, message] of [
    [create(JSON.stringify({ text: "x".repeat(1_000_000) })), 413, /1,000,000/],
    [create(`{"a":${"[".repeat(50_000)}${"]".repeat(50_000)}}`), 400, /\b128\b/],
    [create('{"a":1.5}'), 400, /record\.a: .*(whole|integer)/],
    [create('{"a":{"$link":"x"}}'), 400, /record\.a/],
    [create("[]"), 400, /record.*object/],
    ["{", 400, /JSON/],
  ])
    expect(await alice.post("createRecord", body)).toMatchObject({
      status,
      body: { message: expect.stringMatching(message) },
    });
  const writes = Array(201).fill({
    $type: "com.atproto.repo.applyWrites#create",
    collection: "a.b.c",
    value: {},
  });
  expect((await alice.post("applyWrites", { repo: ALICE, writes })).body.message).toContain("200");
});

test("a redirect from the user's server is not followed", async () => {
  let isReached = false;
  const elsewhere = await serverThat(() => ((isReached = true), [200, {}]));
  const { alice } = await sandboxWith({
    server: await serverThat(() => [307, {}, { location: elsewhere }]),
  });
  expect([(await alice.get("com.example.count")).status, isReached]).toEqual([307, false]);
});
