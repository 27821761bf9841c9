import { mkdirSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { setInYaml } from "../../src/workflows/init/edit-yaml.js";
import { lexicon, object, project } from "../support/project.js";

const IMPORTS = 'import "typespec-lexicon";\nimport "./externals.tsp";\n';
const post = (fields = "") => `namespace com.example.post { model Main { ${fields} } }`;
const CONFIG = "options: { typespec-lexicon: { namespaces: [com.example.*] } }\n";

test("init writes settings that every command uses, from any subfolder", async () => {
  const app = project({ "src/deep/index.js": "" });
  await app.cli(
    "init",
    "--namespace",
    "com.example.*",
    "--namespace",
    "'org.example.*'",
    "--out",
    "schemas",
    "--no-install",
  );
  expect(parse(app.read("tspconfig.yaml")).options["typespec-lexicon"]).toEqual({
    "emitter-output-dir": "{project-root}/schemas",
    namespaces: ["com.example.*", "org.example.*"],
  });
  expect((await app.cliIn("src/deep", "compile", "--warn-as-error")).status).toBe(0);
  await app.cli("compile", "--out", "earlier");
  expect((await app.cliIn("typelex", "breaking", "--against", "../earlier")).stdout).toMatch(
    /\b1 lexicon\b/,
  );
  await app.cliIn("src", "init", "--no-install");
  expect(app.list("src")).toEqual(["deep/index.js"]);

  // Arguments override the config, and their paths are relative to the working directory.
  expect((await app.cliIn("src", "compile", "'com.example.*'", "--out", "json")).status).toBe(0);
  expect(app.list("src/json")).toEqual(["com/example/note.json"]);
  expect((await app.cli("compile", "net.example.*")).stderr).toMatch(/note: .*net\.example\.\*/);
});

test("a project from version 0.1 builds unchanged, and init adds its namespaces to the config", async () => {
  const app = project({
    "package.json": {
      scripts: { "build:lexicons": 'tsp-lexicon compile "com.example.*" --out json' },
    },
    "tspconfig.yaml":
      'emit:\n  - typespec-lexicon\noptions:\n  typespec-lexicon:\n    emitter-output-dir: "{project-root}/json"\nlinter:\n  extends:\n    - typespec-lexicon/recommended\n',
    "typelex/main.tsp": IMPORTS + post(),
  });
  expect(
    (await app.cli("compile", "com.example.*", "--out", "json", "--warn-as-error")).status,
  ).toBe(0);
  const before = app.read("tspconfig.yaml");
  expect((await app.cli("init", "--no-install")).stderr).not.toContain("build:lexicons");
  expect(app.read("tspconfig.yaml")).toBe(
    before.replace("linter:", "    namespaces:\n      - com.example.*\nlinter:"),
  );
  expect((await app.cli("compile", "--check")).status).toBe(0);
});

test("externals take account of sources listed under imports: and of stubs from packages", async () => {
  const app = project({
    "tspconfig.yaml": `${CONFIG}imports: [typespec-lexicon, ./externals.tsp, ./post.tsp]`,
    "typelex/main.tsp": 'import "@org/stubs";',
    "typelex/post.tsp": post("a?: org.other.defs.View; b?: org.other.defs.More;"),
    "node_modules/@org/stubs/package.json": { name: "@org/stubs", tspMain: "lib/all.tsp" },
    "node_modules/@org/stubs/lib/all.tsp": "@external namespace org.other.defs { model View {} }",
    "lexicons/theirs.json": lexicon("org.other.defs", { view: object(), more: object() }),
  });
  for (const written of [1, 0]) {
    expect(await app.cli("compile")).toMatchObject({
      stderr: "",
      stdout: expect.stringContaining(`${written} written`),
    });
  }
});

test("a top-level output-dir works as in tsp compile, unless a lexicons folder already exists", async () => {
  const files = {
    "base.yaml":
      'emit: [typespec-lexicon]\nparameters: { where: { default: build } }\noutput-dir: "{project-root}/{where}"',
    "tspconfig.yaml":
      'extends: ./base.yaml\nparameters: { where: { default: out } }\noutput-dir: "{project-root}/{where}"',
    "typelex/main.tsp": IMPORTS + post(),
  };
  const app = project(files);
  await app.cli("compile", "com.example.*");
  await app.tsp("compile", "typelex");
  expect([app.list("out"), app.has("lexicons")]).toEqual([
    ["typespec-lexicon/com/example/post.json"],
    false,
  ]);

  const withLexiconsFolder = project(files);
  mkdirSync(withLexiconsFolder.path("lexicons"));
  await withLexiconsFolder.cli("compile", "com.example.*");
  expect(withLexiconsFolder.list("lexicons")).toHaveLength(1);
});

test("another emitter can create its output folder", async () => {
  const app = project({
    "tspconfig.yaml": `${CONFIG}emit: [other]`,
    "typelex/main.tsp": IMPORTS + post(),
    "node_modules/other/package.json": { name: "other", type: "module", main: "index.js" },
    "node_modules/other/index.js": `import { writeFileSync } from "node:fs";
      export async function $onEmit({ program, emitterOutputDir: dir }) { await program.host.mkdirp(dir); writeFileSync(dir + "/a.txt", ""); }`,
  });
  expect((await app.cli("compile")).status).toBe(0);
  expect(app.list("tsp-output")).toEqual(["other/a.txt"]);
});

test.each([
  ["options: { typespec-lexicon: { namespaces: com.example.* } }", /"namespaces".*\blist\b/],
  ["options: { typespec-lexicon: [", /tspconfig.yaml:1: .*YAML/],
])("compile, status and init report the invalid configuration %s", async (config, message) => {
  const app = project({ "tspconfig.yaml": config, "typelex/main.tsp": IMPORTS + post() });
  for (const command of ["compile", "status", "init"]) {
    expect(await app.cli(command)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
  }
});

test.each([
  ["is UTF-16", Buffer.from(`\uFEFF${IMPORTS}`, "utf16le"), ["typespec-lexicon"], /UTF-8/],
  [
    "has a broken import",
    'import "typespec-lexicon\nmodel A {}',
    ["typespec-lexicon"],
    /nterminated/,
  ],
  ["imports what is not installed", IMPORTS, [], /not-installed/],
])(
  "a main file that %s gets its own error instead of library-missing",
  async (_, main, installed, message) => {
    const { status, stderr } = await project({ "typelex/main.tsp": main }, installed).cli(
      "compile",
      "com.example.*",
    );
    expect([status, stderr.includes("library-missing")]).toEqual([1, false]);
    expect(stderr).toMatch(message);
  },
);

test.each([
  ["", "a:\n  b:\n    - x\n"],
  ["# Ours.", "# Ours.\na:\n  b:\n    - x\n"],
  [
    "a:\r\n    c: 1 # Why.\r\n\r\nd:   2\r\n",
    "a:\r\n    c: 1 # Why.\r\n    b:\r\n      - x\r\n\r\nd:   2\r\n",
  ],
  ["a: { c: 1 } # Why.", 'a: { c: 1, "b": ["x"] } # Why.'],
  ["a:\n  b:\n    - y\nd: 2\n", "a:\n  b:\n    - x\nd: 2\n"],
  ["# Ours.\na:\nd: 2\n", "# Ours.\na:\n  b:\n    - x\nd: 2\n"],
])("setting a value keeps the rest of the YAML %j", (before, after) => {
  expect(setInYaml(before, ["a", "b"], ["x"])).toBe(after);
});

test("init suggests reversing a namespace that looks like a domain name", async () => {
  const init = (name) => project().cli("init", "--namespace", name, "--no-install");
  expect(await init("example.com")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("'com.example.*'"),
  });
  expect(await init("shelf.example.social.*")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("'social.example.shelf.*'"),
  });
  expect((await init("place.stream")).stderr).not.toContain("stream.place");
});
