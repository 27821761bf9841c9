import fc from "fast-check";
import { cpSync, rmSync, statSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { ROOT } from "../support/build.js";
import { runInProcess } from "../support/in-process.js";
import { CLI, lexicon, object, project } from "../support/project.js";

const CACHE = "node_modules/.cache/typespec-lexicon";
const main = (more = "") =>
  `import "typespec-lexicon";\nimport "./externals.tsp";\nimport "./post.tsp";\n${more}`;
const post = (field) => `namespace com.example.post { @rec("tid") model Main { ${field} } }\n`;
const config = (options = {}, more = {}) => ({
  linter: { extends: ["typespec-lexicon/recommended"] },
  options: { "typespec-lexicon": { namespaces: ["com.example.*"], ...options } },
  ...more,
});
const FILES = {
  "tspconfig.yaml": config(),
  "typelex/main.tsp": main(),
  "typelex/post.tsp": post("@maxValue(5) bad_name?: integer;"),
};

/** A module hook that prints a marker when the compiler is loaded. */
const SPY = `data:text/javascript,import { register } from "node:module"; register(${JSON.stringify(
  'data:text/javascript,import { writeSync } from "node:fs"; export function resolve(name, context, next) { if (name === "@typespec/compiler") writeSync(1, "[compiler]"); return next(name, context); }',
)})`;
const spied = async (app, ...args) => {
  const result = await app.run(process.execPath, ["--import", SPY, CLI, "compile", ...args]);
  return { ...result, hasCompiled: result.stdout.includes("[compiler]") };
};

/** A cache miss rewrites the cache, so unchanged timestamps mean that the build was replayed. */
async function build(app, args = [], env = {}) {
  const stamps = () =>
    app
      .list(CACHE)
      .map((name) => statSync(app.path(`${CACHE}/${name}`)).ctimeMs)
      .join();
  const before = stamps();
  const result = await runInProcess(app.dir, ["compile", ...args], env);
  return { ...result, isReplayed: before !== "" && stamps() === before };
}

test("a repeated build prints the same warnings without loading the compiler", async () => {
  const app = project({ ...FILES, "tspconfig.yaml": config({ generate: { markdown: "docs" } }) });
  const first = await spied(app);
  utimesSync(app.path("typelex/post.tsp"), 1, 1);
  const second = await spied(app);
  expect([first.hasCompiled, second.hasCompiled, second.status]).toEqual([true, false, 0]);
  expect(second.stderr).toBe(first.stderr);
  expect(second.stderr).toContain("camel-case");
  expect(second.stdout).toMatch(/\b0 written.*\b1 unchanged[^]*markdown.*\b0 written/);
  expect((await spied(app, "--no-cache")).hasCompiled).toBe(true);
});

test("an edit is detected even if the file's size and modification time are unchanged", async () => {
  const app = project(FILES);
  const save = (limit) => {
    app.write({ "typelex/post.tsp": post(`@maxValue(${limit}) a?: integer;`) });
    utimesSync(app.path("typelex/post.tsp"), 1, 1);
    return app.cli("compile");
  };
  await save(5);
  await save(6);
  expect(app.read("lexicons/com/example/post.json")).toContain('"maximum": 6');
});

test("--check, --no-cache and --accept-lint write no cache", async () => {
  const app = project(FILES);
  for (const flag of ["--no-cache", "--check", "--accept-lint"])
    expect((await app.cli("compile", flag)).status).toBe(0);
  expect(app.list(CACHE)).toEqual([]);
});

test("only environment variables that the configuration reads invalidate the cache", async () => {
  const variables = { "environment-variables": { LEXICONS_AT: { default: "one" } } };
  const app = project({
    ...FILES,
    "tspconfig.yaml": config({ "output-dir": "{project-root}/{env.LEXICONS_AT}" }, variables),
  });
  await app.cli("compile");
  expect((await build(app, [], { UNRELATED: "x" })).isReplayed).toBe(true);
  expect((await build(app, [], { LEXICONS_AT: "two" })).isReplayed).toBe(false);
  expect(app.has("two/com/example/post.json")).toBe(true);
});

test.each([
  [
    "the user's own JavaScript",
    { "typelex/main.tsp": main('import "./own.js";'), "typelex/own.js": "" },
  ],
  [
    "another emitter",
    {
      "tspconfig.yaml": config({}, { emit: ["other"] }),
      "node_modules/other/package.json": { name: "other", type: "module", main: "index.js" },
      "node_modules/other/index.js": "export function $onEmit() {}",
    },
  ],
])("a project with %s is never cached", async (_, files) => {
  const app = project({ ...FILES, ...files });
  expect((await app.cli("compile")).status).toBe(0);
  expect(app.list(CACHE)).toEqual([]);
});

test("a new version of this package or of the compiler invalidates the cache", async () => {
  const app = project(FILES, []);
  const home = "node_modules/typespec-lexicon";
  for (const name of ["package.json", "bin", "dist", "lib"])
    cpSync(`${ROOT}/${name}`, app.path(`${home}/${name}`), { recursive: true });
  app.link("node_modules/@typespec", `${ROOT}/node_modules/@typespec`);
  const hasCompiled = async () =>
    (
      await app.run(process.execPath, ["--import", SPY, `${home}/bin/tsp-lexicon.js`, "compile"])
    ).output.includes("[compiler]");
  expect([await hasCompiled(), await hasCompiled()]).toEqual([true, false]);
  app.write({
    [`${home}/package.json`]: { ...app.json(`${home}/package.json`), version: "9.0.0" },
  });
  expect(await hasCompiled()).toBe(true);
  app.write({ [`${home}/node_modules/@typespec/compiler/package.json`]: { version: "9.0.0" } });
  expect(await hasCompiled()).toBe(true);
});

test("a cache that is damaged, or cannot be written, is ignored", async () => {
  const app = project(FILES);
  await app.cli("compile");
  const expected = await app.cli("compile", "--no-cache");
  const file = `${CACHE}/${app.list(CACHE)[0]}`;
  const text = app.read(file);
  for (const damaged of ["", text.slice(0, 200), text.replace("camel-case", "tampered")]) {
    expect(damaged).not.toBe(text);
    app.write({ [file]: damaged });
    expect(await app.cli("compile")).toEqual(expected);
  }
  rmSync(app.path(CACHE), { recursive: true });
  app.write({ [CACHE]: "a file where the folder would be" });
  expect(await app.cli("compile")).toEqual(expected);
});

const other = (type) =>
  lexicon("org.other.defs", { thing: type === "token" ? { type } : object() });
const shared = (limit) => `@maxValue(${limit}) scalar Small extends integer;`;
/** The contents that a random edit can give each file. Null deletes the file. */
const STATES = {
  "typelex/post.tsp": [
    post("a?: integer;"),
    post("bad_name?: integer;"),
    post("a: nope;"),
    post("a?: org.other.defs.Thing;"),
    post("a?: Small;"),
  ],
  "typelex/main.tsp": [
    main(),
    main('import "./like.tsp";'),
    main('import "shared";'),
    main("namespace net.alien.x { model Main {} }"),
  ],
  "typelex/like.tsp": [null, "namespace com.example.like { model Main {} }"],
  "typelex/externals.tsp": [null, "// Generated by tsp-lexicon\n", "namespace mine {}"],
  "node_modules/shared/main.tsp": [null, shared(3), shared(4)],
  "lexicons/org/other/defs.json": [null, other("object"), other("token"), "{"],
  "lexicons/com/example/post.json": [null, "{", lexicon("com.example.post", { main: object() })],
  "lexicons/com/example/old.json": [null, lexicon("com.example.old", { main: object() })],
  "lexicons/elsewhere.json": [null, lexicon("com.example.post", { main: object() })],
  "accepted-lint.json": [null, "{"],
  "docs/README.md": [null, "mine"],
  "tspconfig.yaml": [
    config(),
    config({ generate: { markdown: "docs" } }),
    config({}, { "warn-as-error": true }),
    config({ "output-dir": "json" }),
  ],
};
const edit = fc.constantFrom(
  ...Object.entries(STATES).flatMap(([name, states]) => states.map((content) => [name, content])),
);
const step = fc.tuple(
  fc.array(edit, { maxLength: 2 }),
  fc.constantFrom([], [], [], [], ["--prune"], ["--warn-as-error"]),
);

test("after random edits, a cached build gives the same files and output as an uncached one", async () => {
  const options = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 4) };
  let replays = 0;
  for (const steps of fc.sample(fc.array(step, { minLength: 8, maxLength: 8 }), options)) {
    const apps = [0, 1].map(() =>
      project({
        ...FILES,
        "node_modules/shared/package.json": { name: "shared", tspMain: "main.tsp" },
      }),
    );
    for (const [edits, flags] of steps.flatMap((each) => [each, [[], each[1]]])) {
      const outcomes = [];
      for (const app of apps) {
        for (const [name, content] of edits) {
          if (content === null) rmSync(app.path(name), { force: true });
          else app.write({ [name]: content });
        }
        const { status, output, isReplayed } = await build(
          app,
          app === apps[0] ? flags : [...flags, "--no-cache"],
        );
        replays += Number(isReplayed);
        const files = ["typelex", "lexicons", "json", "docs"].flatMap((folder) =>
          app.list(folder).map((name) => [name, app.read(`${folder}/${name}`)]),
        );
        outcomes.push({ status, output: output.replaceAll(app.dir, ""), files });
      }
      expect(outcomes[0], JSON.stringify(steps)).toEqual(outcomes[1]);
    }
  }
  expect(replays).toBeGreaterThan(options.numRuns * 4);
});
