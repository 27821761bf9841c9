import { install } from "@atproto/lex-installer";
import { expect, test } from "vitest";
import { lexicon, object, project, record } from "../support/project.js";
import { STYLES } from "../support/resave.js";
import { COLLECTION, officialOptions, post, proxy, publisher } from "./team.js";

const ref = (target) => ({ type: "ref", ref: target });
const fileOf = (id) => `lexicons/${id.replaceAll(".", "/")}.json`;

/** An account that has published `thing`, which refers to `defs`, and a separate project that can pull them. */
async function upstream(files = {}) {
  const team = await publisher();
  const [thing, defs] = [`${team.group}.thing`, `${team.group}.defs`];
  await team.put(thing, lexicon(thing, { main: object({ part: ref(`${defs}#part`) }) }));
  await team.put(
    defs,
    lexicon(defs, { part: object({ back: ref(thing) }), done: { type: "token" } }),
  );
  const app = project({
    "tspconfig.yaml": "options: { typespec-lexicon: { namespaces: [org.mine.*] } }",
    ...files,
  });
  return { team, app, thing, defs, pull: (...args) => app.cli("pull", ...args, ...team.where) };
}

test("pull fetches a lexicon that a source refers to, and the lexicons that it refers to", async () => {
  const { app, thing, defs, pull } = await upstream();
  app.write({
    "typelex/main.tsp": `import "typespec-lexicon"; import "./externals.tsp"; namespace org.mine.post { model Main { a?: ${thing}.Main } }`,
  });
  expect((await app.cli("compile")).stderr).toContain(`tsp-lexicon pull ${thing}`);
  expect([(await pull("--check")).status, app.list("lexicons")]).toEqual([1, []]);

  expect((await pull()).stdout).toContain("Pulled 2");
  expect(Object.keys(app.json(fileOf(defs)))).toEqual(["$type", "lexicon", "id", "defs"]);
  expect(app.read("typelex/externals.tsp")).toContain("model Done");
  expect(await app.cli("compile")).toMatchObject({ status: 0, stderr: "" });
  expect(await pull()).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Nothing.*\n$/) });
});

test("a pattern pulls a whole group, and lexicons that are already vendored are not reported", async () => {
  const { team, app, thing, defs, pull } = await upstream();
  await team.put(team.id, post(team.id));
  await team.put("org.elsewhere.post", post("org.elsewhere.post"));
  await pull(defs);
  expect((await pull(`${team.group}.*`, "--check")).status).toBe(1);
  expect(await pull(`${team.group}.*`)).toMatchObject({ status: 0, stderr: "" });
  expect(app.list("lexicons").map((path) => `lexicons/${path}`)).toEqual(
    [defs, team.id, thing].map(fileOf).sort(),
  );
  expect(await pull(`${team.group}.*`)).toMatchObject({
    stdout: expect.stringMatching(/^Nothing.*\n$/),
    stderr: "",
  });
  expect(await pull("org.elsewhere.*")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("_lexicon.elsewhere.org"),
  });
});

test("pull fetches a lexicon that imported JSON refers to, and removes its stub", async () => {
  const { app, defs, pull } = await upstream();
  app.write({
    "lexicons/post.json": lexicon("org.mine.post", {
      main: record({ a: ref(`${defs}#done`), b: ref("org.mine.gone") }),
    }),
  });
  await app.cli("init", "--import", "--no-install");
  expect((await pull()).status).toBe(0);
  expect(app.read("typelex/stubs.tsp").match(/namespace \S+/g)).toEqual([
    "namespace org.mine.gone",
  ]);
  expect((await app.cli("compile")).stderr).toMatch(/token/);
});

test("--check reports upstream changes and whether they break, and --update edits the vendored file in place", async () => {
  const { team, app, pull } = await upstream();
  await team.put(team.id, post(team.id));
  app.write({
    "lexicons/theirs.json": STYLES.tabs(post(team.id)),
    "lexicons/x.json": post("org.unpublished.post"),
  });
  expect(await pull("--check")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("not published"),
  });

  await team.put(team.id, post(team.id, 100));
  expect((await pull()).stdout).toContain("Nothing");
  expect(await pull("--check")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/changed \S+, breaking[^]*\b300\b.*\b100\b/),
  });
  expect((await pull("--update")).status).toBe(0);
  expect(app.read("lexicons/theirs.json")).toBe(STYLES.tabs(post(team.id, 100)));

  await team.put(team.id, post(team.id, 100, { more: { type: "boolean" } }));
  expect((await pull("--update")).stdout).toMatch(/compatible\n.*properties.more/);
});

test("pull does not write an owned lexicon, an invalid or mislabelled one, or any file outside the folder", async () => {
  const { team, app, thing, pull } = await upstream();
  await team.put(`${team.group}.liar`, post("org.mine.post"));
  await team.put(`${team.group}.junk`, lexicon(`${team.group}.junk`, { main: { type: "object" } }));
  const { status, stderr } = await pull(
    "org.mine.post",
    `${team.group}.liar`,
    `${team.group}.junk`,
    `${team.group}.absent`,
  );
  expect([status, app.list("lexicons")]).toEqual([1, []]);
  expect(stderr).toMatch(/yours.*\n.*"org.mine.post".*\n.*"properties".*\n.*no such/);

  const outside = project({}, []);
  app.link("lexicons/com", outside.dir);
  expect((await pull(thing)).stderr).toContain("link");
  expect(outside.list(".")).toEqual([]);
  expect((await project().cli("pull", "--update", ...team.where)).status).toBe(2);
});

test.each([
  ["500 lexicons", ""],
  ["20 MB", "x".repeat(900_000)],
  ["2,000,000 bytes", "x".repeat(2_000_000)],
])("an endless chain of refs stops at %s, and nothing is written", async (limit, description) => {
  const { team, app, pull } = await upstream();
  const pds = await proxy(({ request, count }) => {
    const id = new URL(request.url, "http://localhost").searchParams.get("rkey");
    return Response.json({
      value: {
        $type: COLLECTION,
        ...lexicon(id, { main: object({ a: ref(`${team.group}.n${count}`) }) }, { description }),
      },
    });
  });
  const { status, stderr } = await pull(`${team.group}.first`, "--service", pds.url);
  expect([status, stderr, app.list("lexicons")]).toEqual([1, expect.stringContaining(limit), []]);
});

test("pull leaves lexicons pinned in lexicons.json unchanged, so lex install --ci still passes", async () => {
  const { team, app, thing, defs, pull } = await upstream();
  const lex = (more) =>
    install({
      ...officialOptions(),
      lexicons: app.path("lexicons"),
      manifest: app.path("lexicons.json"),
      ...more,
    });
  await lex({ add: [thing], save: true });
  const pinned = app.read(fileOf(defs));
  await team.put(defs, lexicon(defs, { part: object() }));
  await team.put(team.id, post(team.id));

  await pull(team.id);
  expect((await pull("--update")).stderr).toContain("lex install");
  expect([app.read(fileOf(defs)), app.has(fileOf(team.id))]).toEqual([pinned, true]);
  await lex({ ci: true });
  // What was pulled can be pinned later, with the CID that the PDS has.
  await lex({ add: [team.id], save: true });
  expect(app.json("lexicons.json").resolutions[team.id].cid).toBe(
    String(
      (
        await team.agent.com.atproto.repo.getRecord({
          repo: team.did,
          collection: COLLECTION,
          rkey: team.id,
        })
      ).data.cid,
    ),
  );
});

test("validate reads a record or a collection from a PDS, and a CAR file that the PDS exported", async () => {
  const team = await publisher();
  for (const [rkey, text] of [
    ["3kabcdefghij2", "a"],
    ["3kabcdefghij3", "a".repeat(301)],
  ])
    await team.put(rkey, { text }, team.id);
  const validate = (input) => team.app.cli("validate", input, ...team.where);
  expect((await validate(`at://${team.handle}/${team.id}/3kabcdefghij2`)).status).toBe(0);
  expect((await validate(`at://${team.did}/${team.id}/none`)).stderr).toContain("no such");
  team.app.write({
    "repo.car": Buffer.from((await team.agent.com.atproto.sync.getRepo({ did: team.did })).data),
  });
  for (const input of [`at://${team.did}/${team.id}`, "repo.car"]) {
    expect((await validate(input)).stdout).toMatch(/^at:\S+hij3 - text: [^]*1 valid, 1 invalid/);
  }
});

test("--update skips a handwritten lexicon, and backs up an edited or broken file before it replaces it", async () => {
  const { team, app, thing, defs, pull } = await upstream();
  await pull(thing);
  await team.put(thing, lexicon(thing, { main: object() }));
  expect([(await pull("--update")).stderr, app.has(".tsp-lexicon")]).toEqual(["", false]);

  const [patched, broken] = [
    lexicon(thing, { main: object({ mine: { type: "bytes" } }) }),
    `<<<<<<<\n${app.read(fileOf(defs))}`,
  ];
  const config = app.read("tspconfig.yaml");
  app.write({
    [fileOf(thing)]: patched,
    [fileOf(defs)]: broken,
    "tspconfig.yaml": config.replace("] }", `], handwritten: [${thing}] }`),
  });
  await pull("--update", defs, thing);
  expect([app.json(fileOf(thing)), app.json(fileOf(defs)).id]).toEqual([patched, defs]);
  expect(app.read(`.tsp-lexicon/copies/1/${fileOf(defs)}`)).toBe(broken);

  app.write({ "tspconfig.yaml": config });
  expect((await pull("--update")).stderr).toContain(`copies/2/${fileOf(thing)}`);
  expect(app.json(`.tsp-lexicon/copies/2/${fileOf(thing)}`)).toEqual(patched);
});
