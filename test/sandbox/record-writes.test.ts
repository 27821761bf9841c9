// The rules for changing records. test/network compares the same calls with the reference PDS.
import { expect, test } from "vitest";
import { ALICE, BOB, loggedIn, NOTE, outcomeOf, sandboxWith } from "../support/sandbox.js";

const [A, B] = ["3jzfcijpj2z2a", "3jzfcijpj2z2b"];
const OTHER_CID = "bafyreidfayvfuwqa7qlnopdjiqrxzs6blmoeu4rujcjtnci5beludirz2a";
const UNKNOWN = "org.other.thing";

const write = (action, rkey, text = "a") => ({
  $type: `com.atproto.repo.applyWrites#${action}`,
  collection: NOTE,
  rkey,
  value: { text },
});

/** A sandbox with shorthands for writing Alice's note A. Any part of the input can be overridden. */
async function repository() {
  const sandbox = await sandboxWith();
  const { alice } = sandbox;
  const call = (method) => (input) =>
    alice.post(method, { repo: ALICE, collection: NOTE, rkey: A, record: { text: "a" }, ...input });
  return {
    ...sandbox,
    call,
    create: call("createRecord"),
    put: call("putRecord"),
    remove: call("deleteRecord"),
    apply: (...writes) => alice.post("applyWrites", { repo: ALICE, writes }),
    upload: async (client = alice) =>
      (await client.post("uploadBlob", "bytes", "image/png")).body.blob,
    head: async () => (await alice.get("com.atproto.sync.getLatestCommit", { did: ALICE })).body,
    texts: async () => (await alice.list()).map(({ value }) => value.text),
  };
}

test("a write responds with the record and the commit that it made", async () => {
  const { create, head, alice } = await repository();
  const { body } = await create();
  const [{ uri, cid }] = await alice.list();
  expect(body).toEqual({ uri, cid, commit: await head(), validationStatus: "valid" });
});

test("putRecord creates and then updates, and each change is logged", async () => {
  const { put, remove, texts, lines } = await repository();
  await put();
  await put({ record: { text: "b" } });
  expect(await texts()).toEqual(["b"]);
  await remove();
  expect(await texts()).toEqual([]);
  expect(lines).toEqual(
    ["created", "updated", "deleted"].map((verb) => `alice.test ${verb} ${NOTE}/${A}`),
  );
});

test("the home page links to a record that was written, but not to one that was deleted", async () => {
  const { put, remove, url } = await repository();
  await put();
  await remove();
  const page = await (await fetch(url)).text();
  expect(page).toContain(`/${A}">alice.test created`);
  expect(page).toContain("<span>alice.test deleted");
});

test("putting the same record, or deleting a missing one, succeeds with no commit", async () => {
  const { put, remove, head } = await repository();
  const { commit, ...record } = (await put()).body;
  expect((await put()).body).toEqual(record);
  expect((await remove({ rkey: B })).body).toEqual({});
  expect(await head()).toEqual(commit);
});

test.each([
  ["createRecord", { rkey: B }],
  ["putRecord", { record: { text: "b" } }],
  ["deleteRecord", {}],
  ["applyWrites", { writes: [write("create", B)] }],
])("%s writes only if swapCommit is the latest commit", async (method, input) => {
  const { call, create, head, texts } = await repository();
  const [stale, latest] = [await head(), (await create()).body.commit];
  expect(outcomeOf(await call(method)({ ...input, swapCommit: stale.cid }))).toBe(
    "400 InvalidSwap",
  );
  expect([await head(), await texts()]).toEqual([latest, ["a"]]);
  expect(outcomeOf(await call(method)({ ...input, swapCommit: latest.cid }))).toBe("200");
});

test.each(["putRecord", "deleteRecord"])(
  "%s writes only if swapRecord is the record's CID",
  async (method) => {
    const { call, create, texts } = await repository();
    const { cid } = (await create()).body;
    const swap = (swapRecord) => call(method)({ record: { text: "b" }, swapRecord });
    const rejected = await swap(OTHER_CID);
    expect(outcomeOf(rejected)).toBe("400 InvalidSwap");
    expect(rejected.body.message).toContain(cid);
    expect(await texts()).toEqual(["a"]);
    expect(outcomeOf(await swap(cid))).toBe("200");
  },
);

test("a swapRecord of null requires that there is no record yet", async () => {
  const { put } = await repository();
  expect(outcomeOf(await put({ swapRecord: null }))).toBe("200");
  expect(outcomeOf(await put({ swapRecord: null, record: { text: "b" } }))).toBe("400 InvalidSwap");
});

test("of several writes that race for one commit, exactly one wins", async () => {
  const { create, head } = await repository();
  const input = { rkey: undefined, swapCommit: (await head()).cid };
  const responses = await Promise.all([create(input), create(input), create(input)]);
  expect(responses.map(outcomeOf).sort()).toEqual(["200", "400 InvalidSwap", "400 InvalidSwap"]);
});

test.each([
  ["create", A, /^writes\[1\].*already.*putRecord/],
  ["update", B, /^writes\[1\].*no record.*putRecord/],
  ["delete", B, /^writes\[1\].*no record.*deleteRecord/],
])(
  "a batch with an impossible %s gets 500, as on a PDS, and stores nothing",
  async (action, rkey, message) => {
    const { create, apply, texts } = await repository();
    await create();
    const response = await apply(write("create", undefined, "new"), write(action, rkey));
    expect(outcomeOf(response)).toBe("500 InternalServerError");
    expect(response.body.message).toMatch(message);
    expect(await texts()).toEqual(["a"]);
  },
);

test("a write in a batch sees the writes before it", async () => {
  const { apply, texts } = await repository();
  await apply(write("create", A), write("update", A, "b"), write("create", B), write("delete", B));
  expect(await texts()).toEqual(["b"]);
});

test("a batch may have 200 writes and no more", async () => {
  const { apply } = await repository();
  const writes = Array(201).fill(write("create"));
  expect(outcomeOf(await apply(...writes))).toBe("400 InvalidRequest");
  expect((await apply(...writes.slice(1))).body.results).toHaveLength(200);
});

test.each([
  [NOTE, undefined, "valid"],
  [NOTE, true, "valid"],
  [NOTE, false, undefined],
  [UNKNOWN, undefined, "unknown"],
  [UNKNOWN, false, undefined],
])("a record of %s with validate: %s has the status %s", async (collection, validate, expected) => {
  const { create } = await repository();
  const { status, body } = await create({ collection, validate });
  expect([status, body.validationStatus]).toEqual([200, expected]);
});

test.each([
  ["has no lexicon, with validate: true", { collection: UNKNOWN, validate: true }, UNKNOWN],
  ["has another $type", { record: { $type: UNKNOWN }, validate: false }, "$type"],
  [
    "has a fraction, even with validate: false",
    { record: { size: 1.5 }, validate: false },
    "record.size",
  ],
])("a record is rejected if it %s", async (_name, input, named) => {
  const response = await (await repository()).create(input);
  expect(outcomeOf(response)).toBe("400 InvalidRequest");
  expect(response.body.message).toContain(named);
  expect(response.body.message).not.toContain("writes[");
});

test("a record cannot use a blob that its account never uploaded", async () => {
  const { create, upload, texts, url } = await repository();
  const record = { text: "a", photo: await upload(await loggedIn(url, BOB)) };
  expect(outcomeOf(await create({ record }))).toBe("400 BlobNotFound");
  expect(await texts()).toEqual([]);
  await upload();
  expect(outcomeOf(await create({ record }))).toBe("200");
});

test.each([
  [{ mimeType: "image/jpeg" }, "400 InvalidMimeType"],
  [{ size: 1 }, "400 InvalidSize"],
])(
  "a blob with the wrong %j is rejected, unless a record already uses that blob, as on a PDS",
  async (wrong, outcome) => {
    const { create, upload } = await repository();
    const photo = await upload();
    const input = { rkey: B, record: { text: "a", photo: { ...photo, ...wrong } } };
    expect(outcomeOf(await create(input))).toBe(outcome);
    await create({ record: { text: "a", photo } });
    expect(outcomeOf(await create(input))).toBe("200");
  },
);

test("a blob is served only while a record uses it", async () => {
  const { create, remove, upload, alice } = await repository();
  const photo = await upload();
  const download = () =>
    alice.get("com.atproto.sync.getBlob", { did: ALICE, cid: photo.ref.$link });
  expect((await download()).status).toBe(400);
  await create({ record: { text: "a", photo } });
  expect(String((await download()).body)).toBe("bytes");
  await remove();
  expect((await download()).status).toBe(400);
});
