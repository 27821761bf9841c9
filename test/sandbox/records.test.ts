import { Client } from "@atproto/lex";
import { verifyRepoCar } from "@atproto/repo";
import { verifyJwt } from "@atproto/xrpc-server";
import { expect, test } from "vitest";
import { project } from "../support/project.js";
import { ALICE, clientOf, LEXICONS, NOTE, sandboxWith, serverThat } from "../support/sandbox.js";

const keyOf = async (url, did) =>
  `did:key:${(await (await fetch(`${url}/${did}`)).json()).verificationMethod[0].publicKeyMultibase}`;

test("@atproto/lex's client writes and reads, and the repository verifies", async () => {
  const { login, url, alice, lines } = await sandboxWith();
  const client = new Client(await login());
  const { body } = await client.createRecord({ $type: NOTE, text: "Hello" });
  expect(body.validationStatus).toBe("valid");
  expect((await client.listRecords(NOTE)).body.records).toMatchObject([
    { uri: body.uri, value: { text: "Hello" } },
  ]);
  const car = (await alice.get("com.atproto.sync.getRepo", { did: ALICE })).body;
  expect((await verifyRepoCar(car, ALICE, await keyOf(url, ALICE))).creates).toHaveLength(1);
  expect(lines).toEqual([expect.stringMatching(/^alice.test created com.example.note\/\w{13}$/)]);
});

test("an invalid record is rejected with its path, and nothing in its batch is stored", async () => {
  const { alice, lines } = await sandboxWith();
  const writes = ["fine", "x".repeat(21)].map((text) => ({
    $type: "com.atproto.repo.applyWrites#create",
    collection: NOTE,
    value: { text },
  }));
  expect(await alice.post("applyWrites", { repo: ALICE, writes })).toMatchObject({
    status: 400,
    body: {
      error: "InvalidRequest",
      message: expect.stringMatching(/^writes\[1\].*record\.text: .*20/),
    },
  });
  expect([await alice.list(), lines]).toEqual([
    [],
    [expect.stringMatching(/applyWrites by alice.test: 400.*record\.text/)],
  ]);
  const put = (more) =>
    alice.post("putRecord", {
      repo: ALICE,
      collection: NOTE,
      rkey: "self",
      record: { text: "a" },
      ...more,
    });
  expect((await put()).body.message).toMatch(/rkey: .*tid/);
  expect((await put({ validate: false })).status).toBe(200);
});

test("a scoped session cannot exceed its scope, and the error names the missing scope", async () => {
  const { login, url } = await sandboxWith();
  const client = clientOf(
    url,
    (await login("alice.test", { scope: "atproto include:com.example.auth" })).accessJwt,
  );
  expect((await client.note("a")).status).toBe(200);
  expect(await client.post("uploadBlob", "a", "text/plain")).toMatchObject({
    status: 403,
    body: { message: expect.stringContaining("blob:text/plain") },
  });
  const other = await client.post("createRecord", {
    repo: ALICE,
    collection: "org.other.thing",
    record: {},
  });
  expect(other.body.message).toContain("repo:org.other.thing?action=create");
  await expect(login("bob.test", { scope: "atproto include:com.example.nope" })).rejects.toThrow(
    /com\.example\.nope/,
  );
});

test("sample records link to each other, and their images can be downloaded", async () => {
  const { alice, accounts } = await sandboxWith({ samples: 6 });
  const all = async (collection) =>
    (await Promise.all(accounts.map(({ did }) => alice.list(collection, did)))).flat();
  const [notes, votes] = [await all(NOTE), await all("com.example.vote")];
  expect([notes.length, votes.length]).toEqual([6, 6]);
  for (const { value } of votes)
    expect(notes).toContainEqual(expect.objectContaining(value.subject));
  const { uri, value } = notes.find((note) => note.value.photo);
  const { body, headers } = await alice.get("com.atproto.sync.getBlob", {
    did: uri.split("/")[2],
    cid: value.photo.ref.$link,
  });
  expect([body.length, body.toString("latin1", 1, 4)]).toEqual([value.photo.size, "PNG"]);
  expect(headers.get("content-security-policy")).toContain("sandbox");
});

test("loaded records of an unknown account move to a sandbox account, and their links are rewritten", async () => {
  const at = (collection) => `at://did:web:else.example/${collection}/3jzfcijpj2z2a`;
  const cid = "bafyreidfayvfuwqa7qlnopdjiqrxzs6blmoeu4rujcjtnci5beludirz2a";
  const lines = [
    {
      uri: at("com.example.vote"),
      value: { $type: "com.example.vote", subject: { uri: at(NOTE), cid } },
    },
    { uri: at(NOTE), value: { $type: NOTE, text: "a", by: "did:web:else.example" } },
    { $type: NOTE, text: 1 },
  ];
  const file = project({ "in.jsonl": lines.map((line) => JSON.stringify(line)).join("\n") }).path(
    "in.jsonl",
  );
  const { alice, lines: logged } = await sandboxWith({ load: [file] });
  const [note] = await alice.list();
  expect(note.value.by).toBe(ALICE);
  expect((await alice.list("com.example.vote"))[0].value.subject).toEqual({
    uri: note.uri,
    cid: note.cid,
  });
  expect(logged).toEqual([
    expect.stringMatching(/in.jsonl:3: .*record.text/),
    expect.stringMatching(/^Loaded 2\b.*\b1\b/),
  ]);
});

test("the user's methods are proxied with a service token, and invalid requests and responses are logged", async () => {
  let seen;
  const server = await serverThat(
    (request) => ((seen = request), [200, { count: request.url.includes("most") ? "many" : 1 }]),
  );
  const { alice, url, lines } = await sandboxWith({ server }, LEXICONS);
  const proxy = { "atproto-proxy": "did:web:api.example.com#app" };
  expect([(await alice.get("com.example.count", {}, proxy)).body, lines]).toEqual([
    { count: 1 },
    [],
  ]);
  const token = seen.headers.authorization.slice("Bearer ".length);
  expect(
    await verifyJwt(token, "did:web:api.example.com", "com.example.count", (did) =>
      keyOf(url, did),
    ),
  ).toMatchObject({ iss: ALICE });
  expect((await alice.get("com.example.count", { most: 9 })).status).toBe(200);
  expect(lines).toEqual([
    expect.stringMatching(/request.*params\.most/),
    expect.stringMatching(/response.*output\.count/),
  ]);
  expect((await clientOf(url).get("com.example.count")).status).toBe(401);
  expect((await alice.get("com.example.cuont")).body.message).toContain("com.example.count");
});

test("getProfiles uses the profile record's name, or a default name if there is no record", async () => {
  const { alice } = await sandboxWith();
  await alice.post("putRecord", {
    repo: ALICE,
    collection: "app.bsky.actor.profile",
    rkey: "self",
    record: { displayName: "Al" },
  });
  const { body } = await alice.get(
    "app.bsky.actor.getProfiles",
    "actors=alice.test&actors=bob.test&actors=nobody.test",
  );
  expect(body.profiles.map(({ displayName }) => displayName)).toEqual(["Al", "Bob"]);
});

test("a string or key that starts with U+FEFF is returned as it was written", async () => {
  const { alice } = await sandboxWith();
  const more = [0, 30, 300, 70_000].map((length) => `\ufeff${"a".repeat(length)}`);
  const record = { $type: NOTE, text: "\ufeff\ufeffhi", "\ufeffkey": "", more };
  await alice.post("createRecord", { repo: ALICE, collection: NOTE, record });
  expect((await alice.list())[0].value).toEqual(record);
});
