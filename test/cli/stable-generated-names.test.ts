import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { firstLexicon, firstOutput } from "../support/first-output.js";
import { lexicon, object, project, record } from "../support/project.js";

const text = { type: "string" };
const NOTE = "lexicons/note.json";
/** Marks the warning that a generated name or type changed, so that code using it must be updated. */
const CHANGE_WARNING = "follow";
const generate = (app, target, ...flags) => app.cli("generate", target, "--out", "out", ...flags);
const codeIn = (app) =>
  app
    .list("out")
    .filter((name) => /note|view|schema\.sql/.test(name))
    .map((name) => app.read(`out/${name}`))
    .join("\n");

/** Adds fields, values and defs that would get existing names, and puts them before the originals. */
function withCollidingNames() {
  const note = firstLexicon();
  const { main, link } = note.defs;
  const { properties } = main.record;
  properties.language.knownValues.unshift("c++");
  properties.embed.refs.unshift("com.example.note.link");
  main.record.properties = {
    created_at: text,
    linkUri: text,
    ...Object.fromEntries(Object.entries(properties).reverse()),
  };
  note.defs = { noteLanguage: object({}), main, link };
  return {
    [NOTE]: note,
    "lexicons/link.json": lexicon("com.example.note.link", { main: object({ fresh: text }) }),
  };
}

const KEPT = {
  rust: [
    /fn new\(\s*title: .*,\s*body: .*,\s*created_at: /,
    /"createdAt" => created_at,/,
    /"c" => C,/,
    /language: Option<NoteLanguage>/,
    /#link" => Link\(/,
  ],
  elixir: [
    /created_at: \[key: "createdAt"/,
    /defmodule Lexicons.Com.Example.Note.Link do\n[^]{0,250}defstruct \[:uri/,
  ],
  postgres: [/"link_uri" text .*'link' ->> 'uri'/, /"created_at" timestamptz/],
  sqlite: [/"link_uri" TEXT .*\$.link.uri/, /"created_at" TEXT AS \(\n.*\$.createdAt/],
};

describe.each(Object.keys(KEPT))("names generated for %s", (target) => {
  test.each([
    ["a names file", true],
    ["only the output of version 0.1", false],
  ])("existing names are kept, given %s", async (_, hasNamesFile) => {
    const app = project({ [NOTE]: firstLexicon() });
    if (hasNamesFile) await generate(app, target);
    else app.write(firstOutput(target));
    app.write(withCollidingNames());
    const { status, stderr } = await generate(app, target);
    expect([status, stderr]).toEqual([0, expect.not.stringContaining(CHANGE_WARNING)]);
    for (const pattern of KEPT[target]) expect(codeIn(app)).toMatch(pattern);
    expect((await generate(app, target, "--check")).status).toBe(0);
  });

  test("an assigned name never changes, whatever is added and in whatever order", async () => {
    const name = fc.constantFrom("view", "View", "aB", "a_b", "ab", "note", "noteView", "other");
    const values = fc.uniqueArray(name, { minLength: 1 });
    const addition = fc.tuple(name, values, fc.boolean());
    for (const additions of fc.sample(fc.array(addition, { minLength: 4, maxLength: 6 }), {
      seed: Number(process.env.SEED ?? 1),
      numRuns: Number(process.env.RUNS ?? 3),
    })) {
      const app = project();
      let [fields, defs, earlier] = [{}, {}, {}];
      for (const [key, known, isDef] of additions) {
        const knownValues = [...new Set([...known, ...(fields[key]?.knownValues ?? [])])];
        if (isDef) defs = Object.assign({ [key]: object({ a: text }) }, defs);
        fields = Object.assign({ [key]: text }, fields, { [key]: { ...text, knownValues } });
        app.write({ [NOTE]: lexicon("com.example.note", { ...defs, main: record(fields) }) });
        expect(await generate(app, target)).toMatchObject({
          status: 0,
          stderr: expect.not.stringContaining(CHANGE_WARNING),
        });
        const { names } = app.json(`out/${target}-names.json`);
        expect(names).toMatchObject(earlier);
        earlier = names;
      }
    }
  });
});

test.each([
  [
    "rust",
    { ...text, knownValues: ["a"] },
    /Note\.mood.*com\.example\.note.*Option<String>.*Option<NoteMood>/,
  ],
  ["elixir", { type: "integer" }, /Note.*:mood.*string.*integer/],
  ["postgres", { ...text, format: "datetime" }, /com_example_note\.mood.*\btext\b.*timestamptz/],
])("%s warns when the type of a field changes", async (target, mood, message) => {
  const app = project({ [NOTE]: lexicon("com.example.note", { main: record({ mood: text }) }) });
  await generate(app, target);
  app.write({ [NOTE]: lexicon("com.example.note", { main: record({ mood }) }) });
  const { status, stderr } = await generate(app, target);
  expect([status, stderr]).toEqual([0, expect.stringMatching(message)]);
  expect(stderr).toContain(CHANGE_WARNING);
});

test("the name of a removed value is not reused", async () => {
  const app = project();
  for (const value of ["c", "c++"]) {
    app.write({
      [NOTE]: lexicon("com.example.note", {
        main: record({ a: { ...text, knownValues: [value] } }),
      }),
    });
    await generate(app, "rust");
  }
  expect(codeIn(app)).toContain('"c++" => CValue,');
});

test("a renamed constructor argument keeps its position", async () => {
  const app = project();
  for (const required of [
    ["start", "end"],
    ["end", "begin"],
  ]) {
    const properties = Object.fromEntries(required.map((key) => [key, { type: "integer" }]));
    app.write({
      [NOTE]: lexicon("com.example.note", { main: { type: "object", required, properties } }),
    });
    await generate(app, "rust");
  }
  expect(codeIn(app)).toContain("fn new(begin: i64, end: i64)");
});

describe("the names file", () => {
  const NAMES_FILE = "out/postgres-names.json";
  async function rewritten(rewrite) {
    const app = project({ [NOTE]: firstLexicon() });
    await generate(app, "postgres");
    app.write({ [NAMES_FILE]: rewrite(app.read(NAMES_FILE)) });
    return app;
  }

  test("reformatting it does not fail --check", async () => {
    const app = await rewritten((json) => JSON.stringify(JSON.parse(json), null, "\t"));
    expect((await generate(app, "postgres", "--check")).status).toBe(0);
  });

  test.each([
    ['"names"', '\n<<<<<<< HEAD\n"names"', /postgres-names\.json.*conflict/],
    ['"version": 1', '"version": 2', /postgres-names\.json.*version 2/],
    [': "body"', ': "title"', /postgres-names\.json.*"body".*"title"/],
    [': "body"', ': "a; DROP"', /postgres-names\.json.*valid.*"body"/],
  ])(
    "replacing %j with %j is an error, and the file is left unchanged",
    async (before, after, message) => {
      const app = await rewritten((json) => json.replace(before, after));
      const text = app.read(NAMES_FILE);
      expect(await generate(app, "postgres")).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(message),
      });
      expect(app.read(NAMES_FILE)).toBe(text);
    },
  );
});
