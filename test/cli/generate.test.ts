import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { TARGET_NAMES } from "../../src/common/generator-target-options.js";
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

test("generate covers the matching lexicons and their refs, or all lexicons if no pattern is given", async () => {
  const app = project(JSON_ONLY);
  await app.cli("generate", "json-schema", "com.example.post", "--out", "some");
  expect(app.list("some")).toEqual(["com.example.post.json", "org.other.defs.json"]);
  await app.cli("generate", "json-schema", "--out", "all");
  expect(app.list("all")).toHaveLength(4);
});

test.each(TARGET_NAMES)(
  "%s output is deterministic and verified by --check, and only its own stale files are removed",
  async (target) => {
    const app = project({ ...JSON_ONLY, "out/notes.md": "mine", "out/mine.json": "{}" });
    const generate = (...more) => app.cli("generate", target, "--out", "out", ...more);
    expect((await generate("--check")).status).toBe(1);
    expect(app.list("out")).toHaveLength(2);
    expect(await generate()).toMatchObject({ status: 0, stderr: "" });
    expect((await generate()).stdout).toMatch(/\b0 written/);

    const written = contents(app, "out");
    app.write(
      Object.fromEntries(
        written.map(([name, text]) => [`out/${name}`, text.replaceAll("\n", "\r\n")]),
      ),
    );
    expect((await generate("--check")).status).toBe(0);

    app.write(Object.fromEntries(written.map(([name, text]) => [`out/copy/${name}`, text])));
    rmSync(app.path("lexicons/like.json"));
    expect(await generate("--check")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/\bout\/\S/),
    });
    await generate();
    await app.cli("generate", target, "--out", "fresh");
    const kept = [...written.map(([name]) => `copy/${name}`), "mine.json", "notes.md"];
    expect(app.list("out")).toEqual([...app.list("fresh"), ...kept].sort());
  },
);

test("generate never overwrites a file that it did not write", async () => {
  const app = project({ ...JSON_ONLY, "README.md": "mine" });
  const { status, stderr } = await app.cli("generate", "markdown", "--out", ".");
  expect([status, app.read("README.md"), app.has("llms.txt")]).toEqual([1, "mine", false]);
  expect(stderr).toContain("README.md");
});

test("generate warns about an invalid lexicon and an unresolved ref, and continues", async () => {
  const app = project({
    ...JSON_ONLY,
    "lexicons/defs.json": lexicon("org.other.defs", { who: { type: "float" } }),
  });
  const { status, stderr } = await app.cli("generate", "json-schema", "--out", "out");
  expect(status).toBe(0);
  expect(stderr).toMatch(/defs\.json[^]*org\.other\.defs#who.*pull/);
  expect(app.json("out/com.example.post.json").$defs.main.properties.by).toEqual({});
});

test.each([
  [[], 2, /json-schema.*openapi|openapi.*json-schema/],
  [["python", "--out", "x"], 2, /"python".*json-schema/],
  [["docs"], 2, /--out/],
  [["docs", "--out", "lexicons/post.json"], 2, /lexicons\/post\.json.*\bfile\b/],
  [["openapi", "--out", "x", "--server", "example.com"], 2, /--server.*https?:/],
  [["docs", "net.none.*", "--out", "x"], 1, /net\.none\.\*/],
])("generate %j fails with status %i", async (args, code, message) => {
  const { status, stderr } = await project(JSON_ONLY).cli("generate", ...args);
  expect([status, stderr]).toEqual([code, expect.stringMatching(message)]);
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
  expect((await app.cliIn("typelex", "compile")).stdout).toMatch(/docs.*site/);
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

test("compile --watch refreshes the listed targets", async () => {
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
  [{ doc: "site" }, /json-schema.*"doc"/],
  [{ docs: { title: "No folder" } }, /\bdocs\b.*\bout\b/],
  [["docs"], /\{ docs: site \}/],
])("the invalid generate option %j gets a specific error", async (generate, message) => {
  const { status, stderr } = await listing(generate).cli("compile");
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});

test("Markdown is generated for a cycle of array refs that is deeper than the call stack", async () => {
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
