import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { CLI, lexicon, object, project, record, start, TSP } from "../support/project.js";

const IMPORTS = 'import "typespec-lexicon";\nimport "./externals.tsp";\n';
const source = (fields = "", rest = "") =>
  `${IMPORTS}namespace com.example.post { model Main { ${fields} } }\n${rest}`;
const POST = "lexicons/com/example/post.json";
const THEIRS = "lexicons/org/other/defs.json";
const VENDORED = {
  [THEIRS]: {
    $type: "com.atproto.lexicon.schema",
    ...lexicon("org.other.defs", {
      view: object({}, { description: "Their view." }),
      list: { type: "array", items: { type: "ref", ref: "#view" } },
      sort: { type: "string", knownValues: ["new"], maxLength: 9 },
      done: { type: "token", description: "Garbled upstream: \uFFFD" },
    }),
  },
};
const compile = (app, ...flags) => app.cli("compile", "com.example.*", ...flags);

describe("externals (declarations of vendored lexicons)", () => {
  test("externals have the types and descriptions of their JSON, which is never rewritten", async () => {
    const query =
      "namespace com.example.find { @query op main(sort?: org.other.defs.Sort): void; }";
    const app = project({
      ...VENDORED,
      "typelex/main.tsp": source(
        "a?: org.other.defs.View | unknown; b?: org.other.defs.Done | string;",
        query,
      ),
    });
    const before = app.read(THEIRS);
    expect(await compile(app)).toMatchObject({ status: 0, stderr: "" });
    expect(app.read(THEIRS)).toBe(before);
    expect(app.read("typelex/externals.tsp")).toContain("/** Their view. */");
    expect(app.json(POST).defs.main.properties).toEqual({
      a: { type: "union", refs: ["org.other.defs#view"] },
      b: { type: "string", knownValues: ["org.other.defs#done"] },
    });
    expect(app.json("lexicons/com/example/find.json").defs.main.parameters.properties.sort).toEqual(
      VENDORED[THEIRS].defs.sort,
    );
  });

  test.each(["List", "Sort"])("the non-object def %s in a union gets a warning", async (name) => {
    const app = project({
      ...VENDORED,
      "typelex/main.tsp": source(`a?: org.other.defs.${name} | unknown;`),
    });
    expect((await compile(app)).stderr).toMatch(
      /main.tsp:3:\d+ - warning typespec-lexicon\/ref-target/,
    );
  });

  test("records and methods can be named in a permission set", async () => {
    const set = `namespace com.example.auth {
      @permissionSet @repo(shared.item.Main) @rpc(shared.get.main, #{ inheritAud: true }) model Main {} }`;
    const app = project({
      "lexicons/a.json": lexicon("com.example.shared.item", { main: record() }),
      "lexicons/b.json": lexicon("com.example.shared.get", { main: { type: "query" } }),
      "typelex/main.tsp": IMPORTS + set,
    });
    expect(await app.cli("compile", "com.example.auth")).toMatchObject({ status: 0, stderr: "" });
    expect(app.json("lexicons/com/example/auth.json").defs.main.permissions).toHaveLength(2);
  });

  test("patterns match whole segments, and a vendored lexicon does not shadow an owned namespace", async () => {
    const app = project({
      "lexicons/com/example/app.json": lexicon("com.example.app", { main: object() }),
      "lexicons/com/example/apple/pie.json": lexicon("com.example.apple.pie", { main: object() }),
      "typelex/main.tsp": `${IMPORTS}namespace com.example.app.post { model Main { b?: apple.pie.Main } }`,
    });
    expect(await app.cli("compile", "com.example.app.*", "--prune")).toMatchObject({
      status: 0,
      stderr: "",
    });
    expect(app.list("lexicons")).toHaveLength(3);
  });

  test("a broken file or an unknown def type is reported without failing the build", async () => {
    const app = project({
      "lexicons/org/other/cut.json": '{"lexicon": 1,',
      "lexicons/org/other/new.json": lexicon("org.other.next", {
        main: { type: "float" },
        view: object(),
      }),
      "typelex/main.tsp": source("a?: org.other.next.View;"),
    });
    const { status, stderr } = await compile(app);
    expect([status, app.has(POST)]).toEqual([0, true]);
    expect(stderr).toMatch(/cut.json: line 1.*\n.*new.json: defs.main.type.*"float"/);
  });

  test("the user's own stubs, and a hand-written externals.tsp, are kept", async () => {
    const stub = "@external namespace org.other.defs { model View {} }";
    const app = project({
      ...VENDORED,
      "typelex/main.tsp": source("a?: org.other.defs.Done | string;", stub),
    });
    expect(await compile(app)).toMatchObject({ status: 0, stderr: "" });

    app.write({
      "typelex/main.tsp": source("a?: org.other.defs.View;"),
      "typelex/externals.tsp": stub,
    });
    expect((await compile(app)).stderr).toContain("handwritten-externals");
    expect(app.read("typelex/externals.tsp")).toBe(stub);
  });

  test("a namespace that would overwrite a vendored lexicon is an error", async () => {
    const app = project({
      ...VENDORED,
      "typelex/main.tsp": source("", "namespace org.other.defs { model View {} }"),
    });
    const { status, stderr } = await compile(app);
    expect([status, app.has(POST), app.json(THEIRS)]).toEqual([1, false, VENDORED[THEIRS]]);
    expect(stderr).toContain("overwrites-vendored");
  });
});

test("a namespace that is not owned and an unimported externals.tsp each get a warning", async () => {
  const main =
    'import "typespec-lexicon";\nnamespace net.example.a { model Main { a?: org.other.defs.View } }';
  const { status, stderr } = await compile(project({ ...VENDORED, "typelex/main.tsp": main }));
  expect(status).toBe(0);
  expect(stderr).toMatch(/externals.tsp: .*\(not-imported\)\n.*\(not-owned\)/);
});

test("only --prune deletes JSON with no source, and it keeps the JSON of an unimported source", async () => {
  const app = project({
    ...VENDORED,
    "typelex/main.tsp": source(),
    "typelex/lost.tsp": "namespace com.example.lost;\nmodel Main {}",
    "lexicons/com/example/lost.json": lexicon("com.example.lost", { main: object() }),
    "lexicons/com/example/old/gone.json": lexicon("com.example.old.gone", { main: object() }),
  });
  const { stderr } = await compile(app);
  expect(stderr).toMatch(/lost.tsp: .*\(not-imported\)/);
  expect(stderr).toMatch(/gone.json: .*\(no-source\)/);
  expect(app.list("lexicons")).toHaveLength(4);

  await compile(app, "--prune");
  expect(app.list("lexicons")).toEqual([
    "com/example/lost.json",
    "com/example/post.json",
    "org/other/defs.json",
  ]);
  expect(app.has("lexicons/com/example/old")).toBe(false);
});

test("a failed build writes and prunes no JSON, but still writes externals.tsp for the editor", async () => {
  const stale = { "lexicons/com/example/old.json": lexicon("com.example.old", { main: object() }) };
  const app = project({ ...VENDORED, ...stale, "typelex/main.tsp": source("a: string;") });
  expect((await compile(app, "--prune")).status).toBe(1);
  expect(app.list("lexicons")).toEqual(["com/example/old.json", "org/other/defs.json"]);
  expect(app.read("typelex/externals.tsp")).toContain("org.other.defs");
});

test("--check writes nothing, and says where the JSON is out of date", async () => {
  const app = project({
    ...VENDORED,
    "typelex/main.tsp": source("@maxLength(3) a?: string; b?: org.other.defs.View;"),
  });
  expect(await compile(app, "--check")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/post\.json.*missing/),
  });
  expect([app.has(POST), app.has("typelex/externals.tsp")]).toEqual([false, false]);

  await compile(app);
  expect((await compile(app, "--check")).status).toBe(0);
  app.write({ "typelex/main.tsp": app.read("typelex/main.tsp").replace("(3)", "(4)") });
  const { status, stdout } = await compile(app, "--check");
  expect(status).toBe(1);
  expect(stdout).toMatch(/defs\.main\.properties\.a\.maxLength.*\b3\b.*\b4\b/);
});

test("compile honours tspconfig.yaml, --out and --warn-as-error", async () => {
  const config = `options: { typespec-lexicon: { output-dir: json } }\nlinter: { extends: [typespec-lexicon/recommended] }\n`;
  const app = project({
    "typelex/main.tsp": source("bad_name?: integer;"),
    "tspconfig.yaml": config,
  });
  expect((await compile(app, "--warn-as-error")).status).toBe(1);
  expect(app.has("json")).toBe(false);
  expect(await compile(app)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("camel-case"),
  });
  await compile(app, "--out", "other");
  expect([app.list("json"), app.list("other")]).toEqual([
    ["com/example/post.json"],
    ["com/example/post.json"],
  ]);

  app.write({ "tspconfig.yaml": `${config}warn-as-error: true\n` });
  expect((await compile(app)).status).toBe(1);
});

test("a project written for typelex builds unchanged", async () => {
  const app = project(
    {
      ...VENDORED,
      "typelex/main.tsp": source("a?: org.other.defs.View;").replace(
        "typespec-lexicon",
        "@typelex/emitter",
      ),
      "typelex/externals.tsp":
        "// Generated by typelex\n@external namespace org.other.defs { model View { } }",
    },
    ["@typelex/emitter"],
  );
  expect(await compile(app, "--out", "./lexicons")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^note: .*copies\/1\/typelex\/externals.tsp.*\n$/),
  });
  expect(app.read("typelex/externals.tsp")).toContain("model Done");
});

test('a handwritten externals.tsp is kept even if its comment contains the word "generated"', async () => {
  const mine = "// Not generated: edit freely.\n@external namespace org.mine.defs { model A {} }";
  const app = project({ "typelex/main.tsp": source(), "typelex/externals.tsp": mine });
  expect((await compile(app)).status).toBe(0);
  expect(app.read("typelex/externals.tsp")).toBe(mine);
});

test("it is an error if the library is not imported", async () => {
  const { status, stderr } = await compile(
    project({ "typelex/main.tsp": "namespace com.example.a { model Main {} }" }),
  );
  expect(status).toBe(1);
  expect(stderr).toContain("library-missing");
});

test.skipIf(process.platform === "win32")(
  "a write that runs out of space leaves the old file intact",
  async () => {
    const app = project({ "typelex/main.tsp": source() });
    await compile(app);
    const before = app.read(POST);
    app.write({ "typelex/main.tsp": source(`/** ${"long ".repeat(2000)}*/ a?: string;`) });
    const limited = [
      'trap "" XFSZ; ulimit -f 2; exec "$@"',
      "-",
      process.execPath,
      CLI,
      "compile",
      "com.example.*",
    ];
    const { status, stderr } = await app.run("sh", ["-c", ...limited]);
    expect([status, app.read(POST), app.list("lexicons")]).toEqual([
      1,
      before,
      ["com/example/post.json"],
    ]);
    expect(stderr).toMatch(/error: .*post\.json/);
  },
);

test("--watch rebuilds when sources or vendored files change, survives errors, and exits cleanly", async () => {
  const app = project({ "typelex/main.tsp": source() });
  const { child, seen, done } = start(
    process.execPath,
    [CLI, "compile", "com.example.*", "--watch"],
    { cwd: app.dir },
  );
  onTestFinished(() => void child.kill("SIGKILL"));
  const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });
  const fields = () => Object.keys(app.json(POST).defs.main.properties);
  await until(() => expect(seen.stdout).toContain("Watching"));

  app.write({ "typelex/main.tsp": source("a?: org.other.defs.View;") });
  await until(() => expect(seen.stderr).toContain("invalid-ref"));
  app.write(VENDORED);
  await until(() => expect(fields()).toEqual(["a"]));

  app.write({
    "shared/part.tsp": "@inline model Part { b?: string }",
    "typelex/main.tsp": `import "../shared/part.tsp";\n${source("...Part;")}`,
  });
  await until(() => expect(fields()).toEqual(["b"]));
  app.write({ "shared/part.tsp": "@inline model Part { c?: string }" });
  await until(() => expect(fields()).toEqual(["c"]));

  rmSync(app.path(POST));
  await until(() => expect(fields()).toEqual(["c"]));
  app.write({ "tspconfig.yaml": "linter: [" });
  await until(() => expect(seen.stderr).toContain("tspconfig.yaml"));

  expect(seen.stdout.match(/^---- /gm).length).toBeGreaterThan(5);
  child.kill("SIGINT");
  expect((await done).status).toBe(0);
});

test("--watch works in a folder whose name only contains node_modules", async () => {
  const app = project({ "no_node_modules/typelex/main.tsp": source() });
  const { child, seen } = start(process.execPath, [CLI, "compile", "com.example.*", "--watch"], {
    cwd: app.path("no_node_modules"),
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });
  await until(() => expect(seen.stdout).toContain("Watching"));

  app.write({ "no_node_modules/typelex/main.tsp": source("added?: string;") });
  await until(() => expect(app.read(`no_node_modules/${POST}`)).toContain("added"));
});

test("--watch handles recreated folders, deleted output, and an imported file that is created later", async () => {
  const config =
    "options: { typespec-lexicon: { namespaces: [com.example.*], generate: { sqlite: db } } }";
  const app = project({ "tspconfig.yaml": config, "typelex/main.tsp": source("a?: did;") });
  const { child, seen } = start(process.execPath, [CLI, "compile", "--watch"], { cwd: app.dir });
  onTestFinished(() => void child.kill("SIGKILL"));
  const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });
  const isBuiltWith = (...names) =>
    until(() =>
      expect([Object.keys(app.json(POST).defs.main.properties), app.has("db/schema.sql")]).toEqual([
        names,
        true,
      ]),
    );
  await isBuiltWith("a");

  for (const folder of ["lexicons", "db", "lexicons"]) {
    rmSync(app.path(folder), { recursive: true });
    await isBuiltWith("a");
  }
  const printedSoFar = seen.stderr.length;
  rmSync(app.path("typelex"), { recursive: true });
  await until(() => expect(seen.stderr.slice(printedSoFar)).toContain("typelex/main.tsp"));
  app.write({ "typelex/main.tsp": source("b?: did;") });
  await isBuiltWith("b");

  app.write({ "typelex/main.tsp": `import "../far/away/part.tsp";\n${source("...Part;")}` });
  await until(() => expect(seen.stderr).toContain("part.tsp"));
  app.write({ "far/away/part.tsp": "@inline model Part { c?: did }" });
  await isBuiltWith("c");
});

test("--watch rebuilds with the current code of imported JavaScript", async () => {
  const app = project({
    "typelex/main.tsp": `import "./doc.mjs";\n${source("@mine a?: did;")}`,
    "typelex/doc.mjs": `import { $doc } from "${pathToFileURL(join(TSP, "../../dist/src/index.js"))}";
      import { text } from "../text.mjs";
      export const $mine = (context, target) => context.call($doc, target, text);`,
    "text.mjs": 'export const text = "one";',
  });
  const args = [CLI, "compile", "com.example.*", "--watch"];
  const { child, seen } = start(process.execPath, args, { cwd: app.dir });
  onTestFinished(() => void child.kill("SIGKILL"));
  await expect.poll(() => seen.stdout, { timeout: 60_000 }).toContain("Watching");
  app.write({ "text.mjs": 'export const text = "two";' });
  await expect
    .poll(() => app.json(POST).defs.main.properties.a.description, { timeout: 60_000 })
    .toBe("two");
});
