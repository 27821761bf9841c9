import { checkFormatTypeSpec } from "@typespec/compiler";
import { expect, test } from "vitest";
import { lexicon, object, project, record } from "../support/project.js";

const string = (more = {}) => ({ type: "string", ...more });
const POST = lexicon("com.example.post", {
  main: {
    description: "A post by @someone, café.",
    ...record(
      {
        tags: { type: "array", items: string({ maxLength: 64 }) },
        mood: string({
          knownValues: ["com.example.defs#calm", "other"],
          description: "Ends */ here",
        }),
        subject: { type: "ref", ref: "com.atproto.repo.strongRef" },
        createdAt: string({ format: "datetime" }),
      },
      { required: ["createdAt"] },
    ),
  },
});
const DEFS = lexicon("com.example.defs", { calm: { type: "token" } });
const run = (app, ...flags) => app.cli("import", "in", "--out", "out", ...flags);

test("import writes readable, formatted TypeSpec that plain tsp compiles", async () => {
  const app = project({ "in/post.json": POST, "in/nested/defs.json": DEFS });
  expect((await run(app)).status).toBe(0);
  expect(app.list("out")).toEqual([
    "com/example/defs.tsp",
    "com/example/post.tsp",
    "main.tsp",
    "stubs.tsp",
  ]);
  expect(app.read("out/com/example/post.tsp")).toBe(`namespace com.example.post {
  /** A post by \\@someone, café. */
  @rec("tid")
  model Main {
    tags?: Tag[];

    @doc("Ends */ here")
    mood?: defs.Calm | "other" | string;

    subject?: atproto.repo.strongRef.Main;
    @required createdAt: datetime;
  }

  @maxLength(64)
  scalar Tag extends string;
}
`);
  for (const name of app.list("out"))
    expect(await checkFormatTypeSpec(app.read(`out/${name}`))).toBe(true);

  await app.tsp("compile", "out", "--emit", "typespec-lexicon");
  expect(app.json("tsp-output/typespec-lexicon/com/example/post.json")).toEqual(POST);
  expect(app.list("tsp-output")).toHaveLength(2);
});

test("import works where the library is not installed", async () => {
  expect((await run(project({ "in/defs.json": DEFS }, []))).status).toBe(0);
});

test("import overwrites nothing without --force", async () => {
  const app = project({ "in/defs.json": DEFS, "out/main.tsp": "// mine" });
  const { status, stderr } = await run(app);
  expect([status, app.list("out"), app.read("out/main.tsp")]).toEqual([1, ["main.tsp"], "// mine"]);
  expect(stderr).toContain("--force");
  expect((await run(app, "--force")).status).toBe(0);
  expect(app.read("out/main.tsp")).toContain("defs.tsp");
});

test("import reports the location and cause for each bad file, and converts the rest", async () => {
  const app = project({
    "in/defs.json": DEFS,
    "in/package.json": { name: "app" },
    "in/tsconfig.json": "{ // comment\n}",
    "in/cut.json": '{\n  "lexicon": 1,\n  "id": ',
    "in/latin1.json": Buffer.from(JSON.stringify(POST), "latin1"),
    "in/limit.json": lexicon("com.example.a", {
      main: object({ x: string({ maxLength: "ten" }) }),
    }),
    "in/escape.json": lexicon("../../escape", { main: object() }),
    "in/deep.json": `{"lexicon":1,"defs":${"[".repeat(20000)}${"]".repeat(20000)}}`,
    "in/twin1.json": lexicon("com.example.twin", { main: object() }),
    "in/twin2.json": lexicon("com.example.twin", { main: object() }),
  });
  const { status, stderr } = await run(app);
  expect([status, app.list("out")]).toEqual([1, ["com/example/defs.tsp", "main.tsp"]]);
  for (const expected of [
    /^(?!error).*in.package.json/m,
    /^(?!error).*in.tsconfig.json/m,
    /cut.json: line 3, column 9.*JSON/,
    /latin1.json: line 1, column \d+.*UTF-8/,
    /limit.json: defs.main.properties.x.maxLength.*integer.*"ten"/,
    /escape.json: id.*"..\/..\/escape".*NSID/,
    /deep.json.*\b90\b/,
    /twin1.json.*twin2.json.*com.example.twin/,
  ]) {
    expect(stderr).toMatch(expected);
  }
});

test("import accepts other encodings, line endings and saved PDS responses", async () => {
  const text = JSON.stringify(POST, null, 2);
  const saved = { $type: "com.atproto.lexicon.schema", ...POST };
  const forms = {
    clean: text,
    bom: `\uFEFF${text.replaceAll("\n", "\r\n")}`,
    utf16le: Buffer.from(`\uFEFF${text}`, "utf16le"),
    utf16be: Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
    unmarked: Buffer.from(text, "utf16le"),
    record: saved,
    response: { uri: "at://did:web:example.com", value: saved },
  };
  const app = project(forms);
  const results = new Set();
  for (const name of Object.keys(forms)) {
    expect((await app.cli("import", name, "--out", `out/${name}`)).status).toBe(0);
    results.add(app.read(`out/${name}/com/example/post.tsp`));
  }
  expect(results.size).toBe(1);
});

test("an inexact conversion is reported with exit status 1", async () => {
  // No UTF-8 file can hold half of a surrogate pair.
  const half = lexicon("com.example.defs", { a: { type: "token", description: "\ud800" } });
  const { status, stderr } = await run(project({ "in/a.json": half }));
  expect(status).toBe(1);
  expect(stderr).toMatch(/com\.example\.defs.*defs\.a\.description/);
});

test("a lexicon with no defs is reported, but still converted", async () => {
  const empty = lexicon("com.example.defs", {});
  const app = project({ "in/empty.json": empty });
  expect(await run(app)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("empty.json: defs:"),
  });
  await app.tsp("compile", "out", "--emit", "typespec-lexicon");
  expect(app.json("tsp-output/typespec-lexicon/com/example/defs.json")).toEqual(empty);
});

test("two files with one id are reported even if one has no defs", async () => {
  const app = project({
    "in/empty.json": lexicon(DEFS.id, {}),
    "in/full.json": DEFS,
    "in/post.json": POST,
  });
  const { status, stderr } = await run(app);
  expect(status).toBe(1);
  expect(stderr).toMatch(/empty.json.*full.json.*com.example.defs/);
});
