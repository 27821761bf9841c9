import { decodeAll } from "@atproto/lex-cbor";
import { readCarWithRoot } from "@atproto/repo";
import { expect, test } from "vitest";
import { Random } from "../../src/data/sampling/seeded-random.js";
import { CLI, project } from "../support/project.js";
import {
  ALICE,
  clientOf,
  LEXICONS,
  listen,
  loggedIn,
  NOTE,
  sandboxWith,
} from "../support/sandbox.js";
import { dns, network } from "./team.js";

const CID = "bafyreidfayvfuwqa7qlnopdjiqrxzs6blmoeu4rujcjtnci5beludirz2a";
const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==",
  "base64",
);
const FILES = [
  [PNG, "application/octet-stream"],
  [Buffer.from("text"), "text/plain"],
];

/** A random call, as a function of a side. A side is one server's client, its DID, and the blobs uploaded so far. */
function stepFrom(random) {
  const rarely = (odd, usual) => (random.oneIn(12) ? random.pick(odd) : usual);
  const collection = () => rarely(["nope"], random.pick(["org.other.a", "org.other.b"]));
  const rkey = () => rarely(["a/b", ".."], random.pick(["a", "b", "c", "d", "self"]));
  const record = () => {
    const [number, blob] = [
      random.between(1, 3),
      random.oneIn(3) ? random.between(0, 1) : undefined,
    ];
    const odd = rarely(
      [
        { $type: "org.other.c" },
        { bytes: { $bytes: "YQ" }, link: { $link: CID }, none: null, é: ["ü"] },
      ],
      {},
    );
    return (side) => ({ number, ...odd, blob: side.blobs[blob] });
  };
  const [at, value, repo] = [
    { collection: collection(), rkey: rkey() },
    record(),
    rarely(["other", "did:web:none.test"], "own"),
  ];
  const swap = random.pick([undefined, undefined, undefined, "current", CID, null]);
  const swapCommit = rarely(["current", CID], undefined);
  const validate = rarely([true, false], undefined);
  const repoOf = (side) => ({ own: side.did, other: side.other })[repo] ?? repo;
  const write = (method, more) => async (side) => {
    const head = (await side.get("com.atproto.sync.getLatestCommit", { did: side.did })).body.cid;
    const current = (await side.get("getRecord", { repo: side.did, ...at })).body.cid ?? CID;
    const input = {
      repo: repoOf(side),
      validate,
      swapCommit: swapCommit === "current" ? head : swapCommit,
    };
    return side.post(method, { ...input, ...more(side, swap === "current" ? current : swap) });
  };
  const batch = Array.from({ length: random.between(1, 3) }, (_, number) => [
    random.pick(["create", "create", "update", "delete"]),
    { collection: `org.other.${"abc"[number]}`, rkey: rkey() },
    record(),
  ]);
  const paging = {
    limit: rarely([0, 101, "x"], random.between(1, 3)),
    reverse: random.oneIn(2),
    ...(random.oneIn(2) && { cursor: "b" }),
  };
  const file = random.between(0, 1);
  const isValidPlace = at.collection !== "nope" && /^\w+$/.test(at.rkey);
  return random.pick([
    ["create", write("createRecord", (side) => ({ ...at, record: value(side) }))],
    ["put", write("putRecord", (side, swapRecord) => ({ ...at, record: value(side), swapRecord }))],
    ["put", write("putRecord", (side) => ({ ...at, record: value(side) }))],
    ["delete", write("deleteRecord", (_, swapRecord) => ({ ...at, swapRecord }))],
    [
      "batch",
      write("applyWrites", (side) => ({
        writes: batch.map(([action, place, made]) => ({
          $type: `com.atproto.repo.applyWrites#${action}`,
          ...place,
          ...(action !== "delete" && { value: made(side) }),
        })),
      })),
    ],
    [
      "get",
      (side) => side.get("getRecord", { repo: side.did, ...at, ...(swap === CID && { cid: CID }) }),
    ],
    [
      "list",
      (side) =>
        side.get("listRecords", { repo: repoOf(side), collection: at.collection, ...paging }),
    ],
    ["describe", (side) => side.get("describeRepo", { repo: repoOf(side) })],
    [
      "upload",
      async (side) => {
        const response = await side.post("uploadBlob", ...FILES[file]);
        side.blobs[file] = response.body.blob;
        return response;
      },
    ],
    [
      "blob",
      (side) =>
        side.get("com.atproto.sync.getBlob", {
          did: repoOf(side),
          cid: side.blobs[file]?.ref.$link ?? CID,
        }),
    ],
    ["blobs", (side) => side.get("com.atproto.sync.listBlobs", { did: repoOf(side) })],
    isValidPlace
      ? ["proof", (side) => side.get("com.atproto.sync.getRecord", { did: side.did, ...at })]
      : ["status", (side) => side.get("com.atproto.sync.getRepoStatus", { did: repoOf(side) })],
    ["export", (side) => side.get("com.atproto.sync.getRepo", { did: side.did })],
  ]);
}

/** The CIDs of all blocks except the commit, whose signature and time differ between the servers. */
async function blocksIn(bytes) {
  const { root, blocks } = await readCarWithRoot(bytes);
  return blocks
    .cids()
    .map(String)
    .filter((cid) => cid !== String(root))
    .sort();
}

async function comparable({ status, headers, body }, side) {
  if (status >= 400) return { status, error: body.error };
  if (headers.get("content-type").includes("car")) return blocksIn(body);
  if (Buffer.isBuffer(body)) return [headers.get("content-type").split(";")[0], body];
  const text = JSON.stringify(body, (key, value) =>
    /^(commit|didDoc|handle|rev)$/.test(key)
      ? Boolean(value)
      : key === "collections"
        ? value.sort()
        : value,
  );
  return JSON.parse(text.replaceAll(side.did, "own").replaceAll(side.other, "other"));
}

let accounts = 0;
async function referenceAccount() {
  const handle = `twin${++accounts}.test`;
  await network.pds
    .getClient()
    .createAccount({ handle, email: `${handle}@example.com`, password: "password" });
  return loggedIn(network.pds.url, handle);
}

const WRITES = ["create", "put", "delete", "batch"];
const SEED = Number(process.env.SEED ?? 1);
test.each(Array.from({ length: Number(process.env.RUNS ?? 4) }, (_, at) => SEED + at))(
  "random sequence %i gives the same responses and events as the reference PDS",
  async (seed) => {
    const sandbox = await sandboxWith();
    const [twin, other] = [await referenceAccount(), await referenceAccount()];
    const sides = [
      { ...sandbox.alice, url: sandbox.url, did: ALICE, other: sandbox.accounts[1].did, blobs: [] },
      { ...twin, url: network.pds.url, did: twin.session.did, other: other.session.did, blobs: [] },
    ];
    const random = new Random(seed);
    let commits = 0;
    for (let number = 0; number < 250; number++) {
      const [name, step] = stepFrom(random);
      const responses = [await step(sides[0]), await step(sides[1])];
      await network.pds.processAll();
      const [ours, theirs] = await Promise.all(
        responses.map((response, at) => comparable(response, sides[at])),
      );
      // A documented difference: this release of the reference PDS gives 500 for a malformed read.
      if (theirs.status === 500 && ours.status === 400 && !WRITES.includes(name)) continue;
      expect(
        ours,
        `${number} ${name}: ${responses.map(({ body }) => body.message).join(" | ")}`,
      ).toEqual(theirs);
      if (ours.commit) commits++;
    }
    expect(commits).toBeGreaterThan(15);

    const [ours, theirs] = await Promise.all(
      sides.map(async ({ url, did }) => {
        const { frames } = await listen(
          `${url}/xrpc/com.atproto.sync.subscribeRepos?cursor=0`,
          (data) => [...decodeAll(data)],
        );
        const own = () => frames.filter(([, body]) => (body.repo ?? body.did) === did);
        await expect.poll(() => own().length, { timeout: 30_000 }).toBe(commits + 4);
        return Promise.all(
          own().map(async ([header, body]) => ({
            header,
            keys: Object.keys(body).sort(),
            ops: body.ops?.map(({ action, path, cid, prev }) => `${action} ${path} ${cid} ${prev}`),
            prevData: String(body.prevData),
            blocks: body.blocks && (await blocksIn(body.blocks)),
          })),
        );
      }),
    );
    expect(ours).toEqual(theirs);
  },
);

test("sessions and service tokens fail as on the reference PDS", async () => {
  const sandbox = await sandboxWith();
  const outcomes = async (url, { session: { accessJwt, refreshJwt, handle } }) => {
    const [none, access, refresh] = [undefined, accessJwt, refreshJwt].map((token) =>
      clientOf(url, token),
    );
    const server = (name) => `com.atproto.server.${name}`;
    const token = (query) =>
      access.get(server("getServiceAuth"), { aud: "did:web:a.test", ...query });
    const responses = [
      await none.post(server("createSession"), { identifier: handle, password: "wrong" }),
      await none.post(server("createSession"), { identifier: handle }),
      await none.get(server("getSession")),
      await clientOf(url, "a.b.c").get(server("getSession")),
      await refresh.get(server("getSession")),
      await access.get(server("getSession")),
      await access.post(server("refreshSession")),
      await token({}),
      await token({ exp: 1 }),
      await token({ lxm: server("getSession") }),
      await none.get("com.atproto.identity.resolveHandle", { handle: "nobody.test" }),
      await access.post("createRecord", "{}", "text/plain"),
      await refresh.post(server("refreshSession")),
      await refresh.post(server("deleteSession")),
      await refresh.post(server("refreshSession")),
    ];
    return responses.map(({ status, body }) => [status, body.error]);
  };
  expect(await outcomes(sandbox.url, sandbox.alice)).toEqual(
    await outcomes(network.pds.url, await referenceAccount()),
  );
});

test("validate, publish and pull work against the sandbox", async () => {
  const { url, app, alice } = await sandboxWith({}, LEXICONS);
  await alice.note("Hello");
  dns.zone
    .set("_lexicon.example.com", [`did=${ALICE}`])
    .set("_atproto.alice.test", [`did=${ALICE}`]);
  const env = { ATP_USERNAME: "alice.test", ATP_PASSWORD: "password" };
  const run = async (where, ...args) => {
    const { status, output } = await where.run(
      process.execPath,
      [CLI, ...args, "--plc-url", url, "--dns-server", dns.address],
      { env },
    );
    expect(status, output).toBe(0);
  };
  await run(app, "validate", `at://alice.test/${NOTE}`);
  await run(app, "publish", NOTE, "--yes");
  const reader = project({ "lexicons/.keep": "" });
  await run(reader, "pull", NOTE);
  expect(reader.json("lexicons/com/example/note.json")).toMatchObject(
    LEXICONS["lexicons/note.json"],
  );
});
