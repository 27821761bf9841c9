import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hasTerminal, onTerminal } from "../support/terminal.js";
import { xrpcError } from "./servers.js";
import { COLLECTION, dns, officialResolver, post, proxy, publisher, states } from "./team.js";

test("a published lexicon resolves with the official resolver, an unchanged one is not written again, and a changed one is updated", async () => {
  const team = await publisher();
  expect(states(await team.status("--json"))).toEqual(["local only"]);
  expect((await team.publish()).status).toBe(0);
  expect(await team.records()).toEqual({ [team.id]: { $type: COLLECTION, ...post(team.id) } });

  expect((await officialResolver().get(team.id)).lexicon).toMatchObject(post(team.id));

  const commit = await team.commit();
  expect(await team.publish()).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("in sync"),
  });
  expect(await team.commit()).toBe(commit);
  expect((await team.status()).stdout).toMatch(new RegExp(`${team.did}\\n +${team.id} +in sync`));

  const next = post(team.id, 300, { more: { type: "boolean" } });
  team.app.write({ "lexicons/post.json": next });
  expect((await team.status()).stdout).toContain("compatible");
  expect((await team.publish()).stdout).toContain(`updated ${team.id}`);
  expect((await team.records())[team.id]).toMatchObject(next);
});

test("a breaking change blocks the whole publish until it is accepted", async () => {
  const team = await publisher();
  await team.publish();
  team.app.write({
    "lexicons/post.json": post(team.id, 100),
    "lexicons/new.json": post(`${team.group}.fresh`),
  });
  expect(states(await team.status("--json"))).toEqual(["local only", "changed!"]);
  expect((await team.run(["breaking", `${team.group}.*`, "--against", "published"])).status).toBe(
    1,
  );

  const commit = await team.commit();
  const rejected = await team.publish();
  expect([rejected.status, await team.commit()]).toEqual([1, commit]);
  expect((await team.publish("--accept", /--accept (\S+)/.exec(rejected.stdout)[1])).status).toBe(
    0,
  );
  expect(Object.keys(await team.records())).toHaveLength(2);
  expect((await team.run(["breaking", "--against", "published"])).status).toBe(0);
});

test("publish never deletes, and unpublish deletes only the named lexicons", async () => {
  const team = await publisher();
  team.addMany(3);
  await team.publish();
  rmSync(team.app.path("lexicons/1.json"));
  await team.publish();
  expect(states(await team.status("--json"))).toEqual(["published only", "in sync", "in sync"]);

  const item = `${team.group}.item1`;
  expect((await team.run(["unpublish", item])).status).toBe(2);
  expect((await team.run(["unpublish", item, "--dry-run"])).status).toBe(0);
  expect(Object.keys(await team.records())).toHaveLength(3);
  expect((await team.run(["unpublish", item, `${team.group}.never`, "--yes"])).status).toBe(0);
  expect(Object.keys(await team.records()).sort()).toEqual([`${team.group}.item2`, team.id]);
});

describe("nothing is written", () => {
  const expectNoWrite = async (team, result, status, words) => {
    expect(result.output).toContain(words);
    expect([result.status, await team.records()]).toEqual([status, {}]);
  };

  test.each([
    ["another account", ["did=did:web:other.example.com"], "did:web:other.example.com"],
    ["two accounts", ["did=did:web:a.example.com", "did=did:web:b.example.com"], "both did:web:"],
    ["no account", undefined, "no account"],
    ["nothing, since it fails", "SERVFAIL", "--dns-server"],
  ])("when DNS names %s, unless the check is skipped", async (_, entry, words) => {
    const team = await publisher();
    dns.zone.set(team.txt, entry);
    await expectNoWrite(team, await team.publish(), 1, words);
    expect((await team.publish("--skip-dns-check")).status).toBe(0);
  });

  test("for a nested group that has no DNS record of its own", async () => {
    const team = await publisher();
    team.app.write({ "lexicons/sub.json": post(`${team.group}.feed.post`) });
    const wanted = `${team.txt.replace("_lexicon", "_lexicon.feed")} TXT "did=${team.did}"`;
    await expectNoWrite(team, await team.publish(), 1, wanted);
    expect((await team.status()).stdout).toContain(wanted);
  });

  test("with a wrong password, or none", async () => {
    const team = await publisher();
    const publish = (ATP_PASSWORD) =>
      team.run(["publish", `${team.group}.*`, "--yes"], { ATP_PASSWORD });
    const wrong = await publish("not-the-password");
    await expectNoWrite(team, wrong, 1, "app password");
    expect(wrong.output).not.toContain("not-the-password");
    await expectNoWrite(team, await publish(""), 2, "ATP_PASSWORD");
  });

  test.each([
    ["malformed", (id) => post(id, "many"), "integer"],
    [
      "contradictory",
      (id) => post(id, 1, { b: { type: "integer", minimum: 2, maximum: 1 } }),
      "minimum is 2",
    ],
    ["unstorable", (id) => ({ ...post(id), weight: 0.5 }), "whole numbers"],
    ["cut short", () => '{"lexicon": 1,', "valid JSON"],
  ])("when one document is %s", async (_, make, words) => {
    const team = await publisher();
    team.app.write({ "lexicons/bad.json": make(`${team.group}.bad`) });
    await expectNoWrite(team, await team.publish(), 1, words);
  });

  test("on a dry run, which needs no password, or without --yes and a terminal", async () => {
    const team = await publisher();
    await expectNoWrite(
      team,
      await team.run(["publish", `${team.group}.*`, "--dry-run"], { ATP_PASSWORD: "" }),
      0,
      `create ${team.id}`,
    );
    await expectNoWrite(team, await team.run(["publish", `${team.group}.*`]), 2, "--yes");
  });

  test("when the handle points at a DID that does not claim it", async () => {
    const [team, other] = [await publisher(), await publisher()];
    dns.zone.set(`_atproto.${team.handle}`, [`did=${other.did}`]);
    await expectNoWrite(team, await team.publish(), 1, "another handle");
  });
});

test.each(["SERVFAIL", "SILENCE"])(
  "when DNS gives %s, the state is unknown and not unpublished",
  async (entry) => {
    const team = await publisher();
    dns.zone.set(team.txt, entry);
    const result = await team.status("--json", "--timeout", "2");
    expect([result.status, states(result)]).toEqual([1, ["unknown"]]);
    expect((await team.run(["breaking", "--against", "published", "--timeout", "2"])).status).toBe(
      1,
    );
  },
);

test.skipIf(!hasTerminal)(
  "on a terminal, publish asks for the login, hides the password, and asks before writing",
  async () => {
    const team = await publisher();
    const answer = (word) => {
      const dialogue = [
        ["Handle", `@${team.handle}`],
        ["password", team.password],
        ["[y/N]", word],
      ];
      return onTerminal(team.app.dir, ["publish", `${team.group}.*`, ...team.where], dialogue, {
        ATP_USERNAME: "",
        ATP_PASSWORD: "",
      });
    };
    expect([(await answer("")).status, await team.records()]).toEqual([1, {}]);
    const { status, output } = await answer("y");
    expect([status, Object.keys(await team.records())]).toEqual([0, [team.id]]);
    expect(output).not.toContain(team.password);
  },
);

test("250 lexicons go in two batches, and are read back across pages", async () => {
  const [team, pds] = [await publisher(), await proxy()];
  team.addMany(250);
  expect((await team.publish("--service", pds.url)).status).toBe(0);
  expect(pds.batches()).toEqual([200, 50]);
  expect(states(await team.status("--json"))).toEqual(Array(250).fill("in sync"));
});

test("large lexicons are batched by size, and split again if the PDS has a lower limit", async () => {
  const [team, pds] = [await publisher(), await proxy()];
  for (let n = 0; n < 12; n++) {
    team.app.write({
      [`lexicons/${n}.json`]: { ...post(`${team.group}.big${n}`), description: "é".repeat(50_000) },
    });
  }
  expect((await team.publish("--service", pds.url)).status).toBe(0);
  expect(pds.batches()[0]).toBe(9);
  expect(Object.keys(await team.records())).toHaveLength(13);
});

test("after a failed batch, publish lists what was written, and a second run finishes", async () => {
  const team = await publisher();
  const pds = await proxy(({ method, count }) =>
    method === "applyWrites" && count === 2 ? xrpcError(502, "Down") : undefined,
  );
  team.addMany(250);
  const failed = await team.publish("--service", pds.url);
  expect([failed.status, failed.stdout.match(/^created /gm).length]).toEqual([1, 200]);
  expect(failed.stderr).toContain("200 of 250");

  expect((await team.publish("--service", pds.url)).status).toBe(0);
  expect([pds.batches(), Object.keys(await team.records()).length]).toEqual([[200, 50, 50], 250]);
});

test("a publish that is killed before it gets a write's response is finished by the next run", async () => {
  const team = await publisher();
  const pds = await proxy(async ({ method, forward }) => {
    if (method !== "applyWrites") return;
    const response = await forward();
    running.child.kill("SIGKILL");
    return response;
  });
  team.addMany(250);
  const running = team.launch(["publish", `${team.group}.*`, "--yes", "--service", pds.url]);
  await running.done;
  expect((await team.publish()).stdout).toContain(" 50 changes");
  expect(Object.keys(await team.records())).toHaveLength(250);
});

test("a concurrent change to the lexicon is not overwritten, and an unrelated write does not stop publish", async () => {
  const team = await publisher();
  const proxyThatWritesFirst = (write) =>
    proxy(
      async ({ method, count }) =>
        void (method === "applyWrites" && count === 1 && (await write())),
    );
  const posting = await proxyThatWritesFirst(() =>
    team.put("a", { text: "Hello" }, "org.other.post"),
  );
  expect((await team.publish("--service", posting.url)).status).toBe(0);

  team.app.write({ "lexicons/post.json": { ...post(team.id), description: "Ours." } });
  const rival = await proxyThatWritesFirst(() =>
    team.put(team.id, { ...post(team.id), description: "Theirs." }),
  );
  expect(await team.publish("--service", rival.url)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("writer"),
  });
  expect((await team.records())[team.id].description).toBe("Theirs.");
});

test("publish refreshes an expired session, and waits for a short rate limit", async () => {
  const team = await publisher();
  const reset = () => ({ "ratelimit-reset": String(Math.ceil(Date.now() / 1000) + 1) });
  const pds = await proxy(async ({ method, count }) => {
    if (method !== "applyWrites") return;
    if (count === 1) return xrpcError(429, "RateLimitExceeded", reset());
    if (count === 2) return xrpcError(400, "ExpiredToken");
  });
  expect((await team.publish("--service", pds.url)).status).toBe(0);
  expect(pds.methods().slice(-4)).toEqual([
    "applyWrites",
    "refreshSession",
    "applyWrites",
    "deleteSession",
  ]);
  expect(Object.keys(await team.records())).toEqual([team.id]);
});

test.each([
  [
    "a long rate limit",
    "listRecords",
    () => xrpcError(429, "RateLimitExceeded", { "retry-after": "3600" }),
    "60 min",
  ],
  ["no response", "listRecords", () => new Promise(() => {}), "--timeout"],
  ["a web page", "listRecords", () => new Response("<html>"), "malformed"],
  [
    "a cursor that never ends",
    "listRecords",
    () => Response.json({ cursor: "a", records: [{ uri: "a" }] }),
    "malformed",
  ],
  [
    "a redirect of the login",
    "createSession",
    () => new Response(null, { status: 307, headers: { location: "/elsewhere" } }),
    "log in",
  ],
  [
    "an error that quotes the password",
    "createSession",
    ({ body }) => Response.json({ error: "Bad", message: String(body) }, { status: 400 }),
    "[hidden]",
  ],
])("%s from the PDS stops publish with the cause", async (_, at, respond, words) => {
  const team = await publisher();
  const pds = await proxy((call) => (call.method === at ? respond(call) : undefined));
  const { status, stderr } = await team.publish("--service", pds.url, "--timeout", "3");
  expect(stderr).toContain(words);
  expect([status, pds.methods().includes("/elsewhere"), await team.records()]).toEqual([
    1,
    false,
    {},
  ]);
});

test("a malformed published record is reported, and replaced only if it has a local lexicon and --accept", async () => {
  const team = await publisher();
  await team.put(team.id, { lexicon: 1, defs: "oops" });
  await team.put(`${team.group}.junk`, { hello: "world" });
  await team.put("not-an-nsid", { lexicon: 1 });
  expect((await team.status()).stdout).toMatch(
    /junk +published only; .*malformed[^]*post +changed; .*malformed/,
  );
  const rejected = await team.publish();
  expect(rejected.status).toBe(1);
  expect((await team.publish("--accept", /--accept (\S+)/.exec(rejected.stdout)[1])).status).toBe(
    0,
  );
  expect(await team.records()).toMatchObject({
    [team.id]: post(team.id),
    [`${team.group}.junk`]: { hello: "world" },
  });
});

test("the PDS is found from a DID, and from a did:web document", async () => {
  const team = await publisher();
  expect(
    (await team.run(["publish", `${team.group}.*`, "--yes"], { ATP_USERNAME: team.did })).status,
  ).toBe(0);

  // The proxy serves the PDS account's repository as if it belonged to the did:web.
  const host = await proxy(({ request, forward }) => {
    if (request.url !== "/.well-known/did.json")
      return forward(request.url.replace(/repo=[^&]+/, `repo=${team.did}`));
    const service = [
      { id: "#atproto_pds", type: "AtprotoPersonalDataServer", serviceEndpoint: host.url },
    ];
    return Response.json({ "@context": ["https://www.w3.org/ns/did/v1"], id: did, service });
  });
  const did = `did:web:localhost%3A${host.port}`;
  dns.zone.set(team.txt, [["did=", did]]);
  expect(states(await team.status("--json"))).toEqual(["in sync"]);
});

test("JSON that is out of date with its sources is published only with --allow-stale", async () => {
  const team = await publisher();
  const source = (limit) =>
    `import "typespec-lexicon"; namespace ${team.id} { @rec("tid") model Main { @maxLength(${limit}) text?: string; a?: integer; } }`;
  for (const [text, message] of [
    [source(200), /\b300\b.*\b200\b/],
    [source("nope"), /not compile/],
    [`${source(300)} namespace ${team.group}.fresh { model Main {} }`, /fresh\.json/],
  ]) {
    team.app.write({ "typelex/main.tsp": text });
    expect(await team.publish()).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
    expect(await team.records()).toEqual({});
  }
  expect((await team.publish("--allow-stale")).status).toBe(0);
  team.app.write({ "typelex/main.tsp": source(300) });
  expect((await team.publish()).stdout).toMatch(/\b1 .*in sync/);
  expect(team.app.list("typelex")).toEqual(["main.tsp"]);
});
