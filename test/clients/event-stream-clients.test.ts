import { JetstreamSubscription } from "@atcute/jetstream";
import { IdResolver } from "@atproto/identity";
import { Firehose } from "@atproto/sync";
import { SimpleIndexer, Tap } from "@atproto/tap";
import { expect, onTestFinished, test } from "vitest";
import { ALICE, NOTE, PATIENCE, sandboxWith } from "../support/sandbox.js";

async function withHistory() {
  const sandbox = await sandboxWith();
  const { alice } = sandbox;
  const place = {
    repo: ALICE,
    collection: NOTE,
    rkey: (await alice.note("one")).body.uri.split("/").at(-1),
  };
  await alice.post("putRecord", { ...place, record: { text: "two" } });
  await alice.post("deleteRecord", place);
  return sandbox;
}
const HISTORY = ["create one", "update two", "delete undefined"];

test("atcute's Jetstream client, which validates events, receives the history", async () => {
  const { env } = await withHistory();
  const seen = [];
  for await (const { commit } of new JetstreamSubscription({
    url: env.JETSTREAM_URL,
    cursor: 1,
    wantedCollections: [NOTE],
  })) {
    if (commit) seen.push(`${commit.operation} ${commit.record?.text}`);
    if (seen.length === 3) break;
  }
  expect(seen).toEqual(HISTORY);
});

test("@atproto/sync, which verifies signatures and proofs, receives the history", async () => {
  const { url, env } = await withHistory();
  const seen = [];
  const firehose = new Firehose({
    service: url.replace("http", "ws"),
    idResolver: new IdResolver({ plcUrl: env.PLC_URL, fetch }),
    getCursor: () => 0,
    excludeIdentity: true,
    handleEvent: ({ event, collection, record }) =>
      void (collection && seen.push(`${event} ${record?.text}`)),
    onError: (error) => seen.push(String(error.cause ?? error)),
  });
  void firehose.start();
  onTestFinished(() => firehose.destroy());
  await expect.poll(() => seen, PATIENCE).toEqual(HISTORY);
});

test("@atproto/tap receives the history and looks up a repository", async () => {
  const { env } = await withHistory();
  const seen = [];
  const indexer = new SimpleIndexer();
  indexer.record(async ({ action, record }) => void seen.push(`${action} ${record?.text}`));
  indexer.error((error) => seen.push(String(error)));
  const tap = new Tap(env.TAP_URL);
  const channel = tap.channel(indexer);
  void channel.start();
  onTestFinished(() => channel.destroy());
  await tap.addRepos([ALICE]);
  await expect.poll(() => seen, PATIENCE).toEqual(HISTORY);
  expect([(await tap.resolveDid(ALICE)).id, (await tap.getRepoInfo(ALICE)).handle]).toEqual([
    ALICE,
    "alice.test",
  ]);
});
