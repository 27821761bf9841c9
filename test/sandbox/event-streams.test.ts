import { expect, test } from "vitest";
import { project } from "../support/project.js";
import {
  ALICE,
  BOB,
  dev,
  LEXICONS,
  listen,
  loggedIn,
  NOTE,
  PATIENCE,
  sandboxWith,
  serverThat,
} from "../support/sandbox.js";

const SECOND = "/xrpc/network.bsky.jetstream.subscribeEvents";

test("Jetstream replays from a sequence number or a time, applies filters, and continues with live events", async () => {
  const { url, env, alice } = await sandboxWith();
  await alice.note("one");
  await (await loggedIn(url, "bob.test")).note("other", BOB);
  await alice.post("createRecord", { repo: ALICE, collection: "org.other.thing", record: {} });
  const first = await listen(
    `${env.JETSTREAM_URL}?cursor=0&wantedCollections=com.example.*&wantedDids=${ALICE}`,
  );
  await alice.note("two");
  const frames = await first.first(4);
  expect(frames.map(({ kind, commit }) => commit?.record.text ?? kind)).toEqual([
    "identity",
    "account",
    "one",
    "two",
  ]);

  for (const cursor of [frames[2].cursor, frames[2].time_us]) {
    const second = await listen(
      `${url}${SECOND}?cursor=${cursor}&kinds=commit&collections=${NOTE}`,
    );
    expect((await second.first(3)).map(({ payload }) => payload.record.text)).toEqual([
      "one",
      "other",
      "two",
    ]);
    expect(second.frames[0]).toMatchObject({
      $type: "message",
      payload: { seq: frames[2].cursor, time: expect.stringMatching(/\.\d{6}Z$/) },
    });
  }
  for (const query of [
    "wantedDids=did:web:a.b",
    "kinds=post",
    "kinds=sync&collections=a.b.c",
    "cursor=soon",
  ])
    await expect(listen(`${url}${SECOND}?${query}`)).rejects.toThrow(/400/);
});

test("with requireHello, Jetstream sends nothing until the client sets its options", async () => {
  const { env, alice } = await sandboxWith();
  const { socket, first } = await listen(`${env.JETSTREAM_URL}?requireHello=true`);
  await alice.post("createRecord", { repo: ALICE, collection: "org.other.thing", record: {} });
  await alice.note("one");
  socket.send(JSON.stringify({ type: "options_update", payload: { wantedCollections: [NOTE] } }));
  expect(await first(1)).toMatchObject([{ commit: { collection: NOTE } }]);
});

test("a webhook gets events in order, with retries, and no repeats after a restart", async () => {
  const taken = [];
  let calls = 0;
  const hook = await serverThat((_, body) => {
    if (calls++ % 3 === 0) return [500, {}];
    const { record, identity } = JSON.parse(body);
    taken.push(record?.record.text ?? identity.handle);
    return [200, {}];
  });
  const app = project(LEXICONS);
  const before = await dev(app, ["--webhook", hook]);
  for (const text of ["one", "two"]) await before.alice.note(text);
  await expect
    .poll(() => taken, PATIENCE)
    .toEqual(["alice.test", "bob.test", "carol.test", "one", "two"]);
  await before.says(/event 1\b.*\b500\b/);
  await before.stop();
  await (await dev(app, ["--webhook", hook])).alice.note("three");
  await expect.poll(() => taken.at(-1), PATIENCE).toBe("three");
  expect(taken.filter((text) => text === "one")).toHaveLength(1);
});

test("Tap resends an event that a client did not acknowledge before it disconnected", async () => {
  const { url } = await sandboxWith();
  const leaving = await listen(`${url}/channel`);
  const [event] = await leaving.first(1);
  leaving.socket.close();
  const staying = await listen(`${url}/channel`);
  expect(await staying.first(1)).toEqual([event]);
  staying.socket.send(JSON.stringify({ type: "ack", id: event.id }));
  expect((await staying.first(2))[1].identity.handle).toBe("bob.test");
});
