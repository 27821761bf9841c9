import { readFileSync, rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { openEditor } from "../support/language-server.js";
import { lexicon, object, project, record } from "../support/project.js";
import { STYLES } from "../support/resave.js";

const string = (more = {}) => ({ type: "string", ...more });
const ref = (target) => ({ type: "ref", ref: target });
const POST = lexicon("com.example.post", {
  main: record({ text: string({ maxLength: 300 }), bad_name: string() }),
});
const SOURCE = "typelex/com/example/post.tsp";
/** Printed only if init converted everything. */
const READY = "Ready";
const adopt = (app, ...flags) =>
  app.cli("init", "--namespace", "com.example.*", "--import", "--no-install", ...flags);
const contents = (app, folder = "lexicons") =>
  app.list(folder).map((name) => [name, app.read(`${folder}/${name}`)]);
const edit = (app, path, from, to) => app.write({ [path]: app.read(path).replace(from, to) });

test("a lexicon that cannot be converted is reported, can still be referenced, and survives --prune", async () => {
  const app = project({
    "lexicons/post.json": lexicon("com.example.post", {
      main: record({ a: ref("com.example.bare"), b: ref("com.example.cut") }),
    }),
    "lexicons/bare.json": lexicon("com.example.bare", { main: { type: "object" } }),
    "lexicons/choice.json": lexicon("com.example.choice", { main: { type: "union", refs: [] } }),
    "lexicons/half.json": lexicon("com.example.half", {
      main: object({}, { description: "\ud800" }),
    }),
    "lexicons/cut.json": '{"lexicon": 1, "id": "com.example.cut",',
    "lexicons/twin1.json": lexicon("com.example.twin", { main: object() }),
    "lexicons/twin2.json": lexicon("com.example.twin", { main: object() }),
  });
  const before = contents(app);
  const { status, stdout } = await adopt(app);
  expect(status).toBe(1);
  expect(stdout).not.toContain(READY);
  expect(stdout).toMatch(
    /\b1 lexicon\b.*\b6\b.*\n.*bare.json\n.*choice.json\n.*cut.json\n.*half.json/,
  );
  expect(await app.cli("compile", "--prune")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/error: .*cut.json.*broken-own-lexicon/),
  });
  expect(contents(app)).toEqual(before);

  // Importing the fixed file removes its stub.
  app.write({
    "lexicons/cut.json": lexicon("com.example.cut", { main: object({ c: ref("org.far.away") }) }),
  });
  expect((await app.cli("import", "lexicons/cut.json")).stdout).toMatch(/\b1 lexicon\b/);
  expect(app.read("typelex/stubs.tsp").match(/namespace \S+/g)).toEqual(["namespace org.far.away"]);
  expect(await app.cli("compile", "--check")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/\b2 lexicons\b/),
  });
  expect((await app.cli("compile", "--prune")).status).toBe(0);
  expect(contents(app).map(([name]) => name)).toEqual(before.map(([name]) => name));
});

test("init --import fails if the pattern matches nothing, and lists the namespaces that it found", async () => {
  const app = project({ "lexicons/a.json": lexicon("org.mine.feed.a", { main: object() }) });
  expect(await adopt(app)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("org.mine.* (1)"),
  });
  expect(app.has("typelex")).toBe(false);
  const elsewhere = project({ "schemas/a.json": POST });
  expect((await adopt(elsewhere)).stderr).toMatch(/com.example.\* \(1\).*schemas.*--lexicons/);
  expect(await adopt(elsewhere, "--out", "schemas")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(READY),
  });
  expect((await adopt(elsewhere)).stdout).toMatch(/\b0 lexicons\b.*\b1\b/);
});

test("--prune keeps lexicons that a kept lexicon refers to, directly or indirectly", async () => {
  const part = (name, next) => ({
    [`lexicons/${name}.json`]: lexicon(`com.example.${name}`, {
      main: object(next ? { a: ref(`com.example.${next}`) } : {}),
    }),
  });
  const app = project({
    ...part("near", "far"),
    ...part("far"),
    ...part("stale", "staler"),
    ...part("staler"),
    ...part("theirs"),
    "lexicons/v.json": lexicon("org.other.v", { main: object({ a: ref("com.example.theirs") }) }),
    "typelex/main.tsp":
      'import "typespec-lexicon"; import "./externals.tsp"; namespace com.example.post { model Main { a?: near.Main } }',
  });
  const { status, stdout } = await app.cli(
    "compile",
    "com.example.*",
    "--prune",
    "--warn-as-error",
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/com.example.far, com.example.near, com.example.theirs/);
  expect(app.list("lexicons")).toEqual([
    "com/example/post.json",
    "far.json",
    "near.json",
    "theirs.json",
    "v.json",
  ]);
});

test("JSON that existed before init counts as handwritten until it is imported", async () => {
  const app = project({ "lexicons/post.json": POST });
  await app.cli("init", "--namespace", "com.example.*", "--no-install");
  expect(await app.cli("compile", "--prune")).toMatchObject({ status: 0, stderr: "" });
  expect(app.json("lexicons/post.json")).toEqual(POST);

  const main = app.read("typelex/main.tsp");
  app.write({ "typelex/main.tsp": `${main}namespace com.example.post { model Main {} }` });
  expect((await app.cli("compile")).stderr).toMatch(/handwritten.*overwrites-vendored/);
  app.write({ "typelex/main.tsp": main });
  expect((await app.cli("import")).status).toBe(0);
  edit(app, SOURCE, "300", "301");
  expect(await app.cli("compile")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("1 written"),
  });
});

test("leftover JSON from a renamed lexicon does not shadow a built-in type", async () => {
  const app = project({
    "lexicons/h.json": lexicon("com.example.handle", { main: object() }),
    "typelex/main.tsp":
      'import "typespec-lexicon"; import "./externals.tsp"; namespace com.example.name { model Main { a?: handle } }',
  });
  expect((await app.cli("compile", "com.example.*", "--prune")).status).toBe(0);
  expect(app.list("lexicons")).toEqual(["com/example/name.json"]);
});

test.each([
  ["another lexicon", lexicon("com.example.other", { main: { type: "object" } })],
  ["other JSON", { name: "notes" }],
])("a new lexicon does not overwrite %s", async (_, content) => {
  const app = project({
    "lexicons/com/example/post.json": content,
    "typelex/main.tsp": 'import "typespec-lexicon"; namespace com.example.post { model Main {} }',
  });
  expect((await app.cli("compile", "com.example.*", "--prune")).stderr).toContain(
    "overwrites-vendored",
  );
  expect(app.json("lexicons/com/example/post.json")).toEqual(content);
});

test.each([
  ["cli", "compile"],
  ["tsp", "compile", "typelex"],
])(
  "%s updates a JSON file in place, keeping its formatting and encoding",
  async (tool, ...args) => {
    const saved = (text) => Buffer.from(text, "utf16le");
    const app = project({ "lexicons/feed/p.json": saved(STYLES.crlf(POST)) });
    await adopt(app);
    edit(app, SOURCE, "300", "200");
    expect((await app[tool](...args)).status).toBe(0);
    expect(app.list("lexicons")).toEqual(["feed/p.json"]);
    expect(readFileSync(app.path("lexicons/feed/p.json"))).toEqual(
      saved(STYLES.crlf(POST).replace("300", "200")),
    );
  },
);

test("compile prints one note for a breaking change, and none for a compatible change", async () => {
  const app = project({ "lexicons/post.json": POST });
  await adopt(app);
  edit(app, SOURCE, "bad_name", "more?: did; bad_name");
  expect((await app.cli("compile")).output).not.toContain("breaking");
  edit(app, SOURCE, "300", "200");
  const check = await app.cli("compile", "--check");
  // The JSON may be the published version, so the advice must include importing it.
  expect(check.output).toMatch(/import \S+post.json --force/);
  for (const { output } of [check, await app.cli("compile", "--warn-as-error")]) {
    expect(output.match(/.*breaking.*/g)).toEqual([
      expect.stringMatching(/com.example.post.*tsp-lexicon breaking/),
    ]);
  }
  expect(app.read("lexicons/post.json")).toContain("200");
});

test("after an import, the CLI and the editor report only new lint findings, until those are accepted", async () => {
  const app = project({ "lexicons/post.json": POST });
  await adopt(app);
  expect(app.read(SOURCE)).not.toContain("suppress");
  edit(app, "tspconfig.yaml", "recommended", "all");
  expect(await app.cli("compile", "--warn-as-error")).toMatchObject({ status: 0, stderr: "" });

  const editor = await openEditor(app.dir, app.path(SOURCE));
  onTestFinished(editor.close);
  edit(app, SOURCE, "bad_name", "new_name?: did; bad_name");
  expect((await editor.type(app.read(SOURCE))).map(({ at }) => at)).toEqual(["new_name"]);
  expect((await app.cli("compile")).stdout).toMatch(/\b1 warning\b/);

  expect((await app.cli("compile", "--accept-lint")).stdout).toContain("accepted-lint.json");
  expect(app.json("accepted-lint.json").version).toBe(1);
  expect((await app.cli("compile")).stderr).toBe("");
  expect(await editor.type(`${app.read(SOURCE)}\n`)).toEqual([]);

  app.write({ "accepted-lint.json": "<<<<<<<" });
  expect((await app.cli("compile")).stderr).toMatch(/accepted-lint.json.*JSON[^]*camel-case/);
  rmSync(app.path("accepted-lint.json"));
  edit(app, SOURCE, "new_name", "a_b?: string; c_d");
  expect((await app.cli("compile")).stdout).toMatch(
    /\b6 warnings.*camel-case 3.*unlimited-length 2.*missing-description 1/,
  );
});

test("correctness warnings are still reported after an import", async () => {
  const app = project({
    "lexicons/a.json": lexicon("com.example.a", { main: { ...record(), key: "self" } }),
  });
  await adopt(app);
  expect((await app.cli("compile")).stderr).toMatch(/^[^\n]*record-key[^\n]*\n$/);
});
