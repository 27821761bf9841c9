import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { TARGET_NAMES } from "../../src/common/target-options.js";
import { CLI, lexicon, object, project, record, start } from "../support/project.js";

const ref = (target) => ({ type: "ref", ref: target });
const JSON_ONLY = {
  "lexicons/post.json": lexicon("com.example.post", {
    main: record({ by: ref("org.other.defs#who") }),
  }),
  "lexicons/like.json": lexicon("com.example.like", { main: record({ at: { type: "integer" } }) }),
  "lexicons/defs.json": lexicon("org.other.defs", { who: object() }),
  "lexicons/unused.json": lexicon("org.other.unused", { main: object() }),
};
const contents = (app, folder) =>
  app.list(folder).map((name) => [name, app.read(`${folder}/${name}`)]);

test("covers what the patterns name and what that refers to, or else all", async () => {
  const app = project(JSON_ONLY);
  await app.cli("generate", "json-schema", "com.example.post", "--out", "some");
  expect(app.list("some")).toEqual(["com.example.post.json", "org.other.defs.json"]);
  await app.cli("generate", "json-schema", "--out", "all");
  expect(app.list("all")).toHaveLength(4);
});

test.each(TARGET_NAMES)(
  "%s is the same each time, is checked, and removes only its own stale files",
  async (target) => {
    const app = project({ ...JSON_ONLY, "out/notes.md": "mine", "out/mine.json": "{}" });
    const generate = (...more) => app.cli("generate", target, "--out", "out", ...more);
    expect((await generate("--check")).status).toBe(1);
    expect(app.list("out")).toHaveLength(2);
    expect(await generate()).toMatchObject({ status: 0, stderr: "" });
    expect((await generate()).stdout).toContain(": 0 written");

    const written = contents(app, "out");
    app.write(
      Object.fromEntries(
        written.map(([name, text]) => [`out/${name}`, text.replaceAll("\n", "\r\n")]),
      ),
    );
    expect((await generate("--check")).status).toBe(0);

    app.write(Object.fromEntries(written.map(([name, text]) => [`out/copy/${name}`, text])));
    rmSync(app.path("lexicons/like.json"));
    expect((await generate("--check")).stderr).toContain("is out of date");
    await generate();
    await app.cli("generate", target, "--out", "fresh");
    const kept = [...written.map(([name]) => `copy/${name}`), "mine.json", "notes.md"];
    expect(app.list("out")).toEqual([...app.list("fresh"), ...kept].sort());
  },
);

test("never overwrites a file that it did not write", async () => {
  const app = project({ ...JSON_ONLY, "README.md": "mine" });
  const { status, stderr } = await app.cli("generate", "markdown", "--out", ".");
  expect([status, app.read("README.md"), app.has("llms.txt")]).toEqual([1, "mine", false]);
  expect(stderr).toContain("would overwrite README.md");
});

test("names an invalid lexicon and a missing one, and goes on", async () => {
  const app = project({
    ...JSON_ONLY,
    "lexicons/defs.json": lexicon("org.other.defs", { who: { type: "float" } }),
  });
  const { status, stderr } = await app.cli("generate", "json-schema", "--out", "out");
  expect(status).toBe(0);
  expect(stderr).toMatch(/defs\.json.*left out[^]*org\.other\.defs#who takes any value.*pull/);
  expect(app.json("out/com.example.post.json").$defs.main.properties.by).toEqual({});
});

test.each([
  [[], 2, "Name a target"],
  [["python", "--out", "x"], 2, "is not a target"],
  [["docs"], 2, "--out needs a folder"],
  [["docs", "--out", "lexicons/post.json"], 2, "is a file"],
  [["openapi", "--out", "x", "--server", "example.com"], 2, "--server needs an address"],
  [["docs", "net.none.*", "--out", "x"], 1, "No lexicon matches"],
])("%j is refused", async (args, code, words) => {
  const { status, stderr } = await project(JSON_ONLY).cli("generate", ...args);
  expect([status, stderr]).toEqual([code, expect.stringContaining(words)]);
});

const source = (limit) =>
  `import "typespec-lexicon";\nnamespace com.example.post { @rec("tid") model Main { @maxValue(${limit}) stars?: integer; } }\n`;
const listing = (generate) =>
  project({
    "typelex/main.tsp": source(5),
    "tspconfig.yaml": {
      emit: ["typespec-lexicon"],
      options: { "typespec-lexicon": { namespaces: ["com.example.*"], generate } },
    },
  });

test("compile refreshes and checks the targets that the project lists", async () => {
  const app = listing({ docs: "site", openapi: { out: "{project-root}/api", title: "Posts" } });
  expect((await app.cliIn("typelex", "compile")).stdout).toContain("Generated docs");
  expect(app.read("site/com.example.post.html")).toContain("At most 5.");
  expect(app.json("api/openapi.json").info.title).toBe("Posts");
  for (const args of [["compile"], ["generate"], ["generate", "openapi"]])
    expect((await app.cli(...args, "--check")).status).toBe(0);
  expect((await app.tsp("compile", "typelex/main.tsp")).status).toBe(0);

  rmSync(app.path("site/index.html"));
  expect(await app.cli("compile", "--check")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("site/index.html"),
  });
});

test("compile --watch refreshes them too", async () => {
  const app = listing({ "json-schema": "schemas" });
  const { child, seen, done } = start(process.execPath, [CLI, "compile", "--watch"], {
    cwd: app.dir,
  });
  await expect.poll(() => seen.output, { timeout: 60_000 }).toContain("Watching");
  app.write({ "typelex/main.tsp": source(6) });
  await expect
    .poll(() => app.read("schemas/com.example.post.json"), { timeout: 60_000 })
    .toContain('"maximum": 6');
  child.kill();
  await done;
});

test.each([
  [{ doc: "site" }, "keyed by target"],
  [{ docs: { title: "No folder" } }, "in docs, out needs a folder"],
  [["docs"], "a folder for each target"],
])("the option %j is explained", async (generate, words) => {
  const { status, stderr } = await listing(generate).cli("compile");
  expect([status, stderr]).toEqual([1, expect.stringContaining(words)]);
});

test("the reference ends on a ring of lists that is deeper than the stack", async () => {
  const ring = Array.from({ length: 2000 }, (_, at) => [
    `l${at}`,
    { type: "array", items: ref(`#l${(at + 1) % 2000}`) },
  ]);
  const app = project({
    "lexicons/a.json": lexicon("com.example.deep", {
      main: record({ a: ref("#l0") }),
      ...Object.fromEntries(ring),
    }),
  });
  expect(await app.cli("generate", "markdown", "--out", "out")).toMatchObject({
    status: 0,
    stderr: "",
  });
});
