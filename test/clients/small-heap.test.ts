import {
  verifyDiffCar,
  verifyRepoCar,
  MemoryBlockstore,
  readCarWithRoot,
  Repo,
} from "@atproto/repo";
import { expect, test } from "vitest";
import { CLI, project } from "../support/project.js";
import { ALICE, dev, LEXICONS, NOTE } from "../support/sandbox.js";

const SMALL_HEAP = [process.execPath, "--max-old-space-size=96"];
const loading = (length, fieldsAt) =>
  project({
    ...LEXICONS,
    "in.jsonl": Array.from({ length }, (_, at) =>
      JSON.stringify({ $type: NOTE, ...fieldsAt(at) }),
    ).join("\n"),
  });

test("getRepo streams a large repository, whole or since a revision", async () => {
  const app = loading(50_000, (at) => ({ text: `n${at}` }));
  const getRepo = async ({ alice }, query = {}) =>
    (await alice.get("com.atproto.sync.getRepo", { did: ALICE, ...query })).body;
  const first = await dev(app);
  const { rev } = (await first.alice.note("before")).body.commit;
  const { root, blocks } = await readCarWithRoot(await getRepo(first));
  await first.stop();

  await app.run(process.execPath, [CLI, "dev", "--port", "0", "--load", "in.jsonl", "--", "true"]);
  const second = await dev(app, [], SMALL_HEAP);
  const [whole, since] = [await getRepo(second), await getRepo(second, { since: rev })];
  const { creates } = await verifyRepoCar(whole);
  const diff = await verifyDiffCar(await Repo.load(new MemoryBlockstore(blocks), root), since);
  expect([creates.length, diff.writes.length]).toEqual([50_001, 50_000]);
  expect([whole.includes("before"), since.includes("before")]).toEqual([true, false]);
});

test("pages of large records fit in a small heap, and together list every record", async () => {
  const app = loading(30, (at) => ({ text: `n${at}`, more: Array(40_000).fill({}) }));
  const { url, alice } = await dev(app, ["--memory", "--load", "in.jsonl"], SMALL_HEAP);
  const { body } = await alice.get("listRecords", { repo: ALICE, collection: NOTE });
  expect([body.records.length, body.cursor]).toEqual([30, body.records[29].uri.split("/").at(-1)]);
  const response = await fetch(`${url}/records/${NOTE}`, {
    headers: { accept: "application/json" },
  });
  expect(Object.keys(await response.json())).toEqual(["records"]);

  const keys = [];
  for (let path = `/records/${NOTE}`; path; ) {
    const html = await (await fetch(url + path)).text();
    keys.push(...[...html.matchAll(/class="key"[^>]*><code>(\w+)/g)].map(([, key]) => key));
    path = /rel="next" href="([^"]+)"/.exec(html)?.[1];
  }
  expect(keys).toEqual(body.records.map(({ uri }) => uri.split("/").at(-1)));
});
