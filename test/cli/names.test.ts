import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { firstLexicon, firstOutput } from "../support/first-output.js";
import { lexicon, object, project, record } from "../support/project.js";

const text = { type: "string" };
const NOTE = "lexicons/note.json";
const generate = (app, target, ...flags) => app.cli("generate", target, "--out", "out", ...flags);
const codeIn = (app) =>
  app
    .list("out")
    .filter((name) => /note|view|schema\.sql/.test(name))
    .map((name) => app.read(`out/${name}`))
    .join("\n");

/** What is added wants the names that are there, and comes first. */
function crowded() {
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

describe.each(Object.keys(KEPT))("%s", (target) => {
  test.each(["a record", "the output of 0.1"])("keeps its names, given %s", async (given) => {
    const app = project({ [NOTE]: firstLexicon() });
    if (given === "a record") await generate(app, target);
    else app.write(firstOutput(target));
    app.write(crowded());
    const { status, stderr } = await generate(app, target);
    expect([status, stderr]).toEqual([0, expect.not.stringContaining("has to follow")]);
    for (const pattern of KEPT[target]) expect(codeIn(app)).toMatch(pattern);
    expect((await generate(app, target, "--check")).status).toBe(0);
  });

  test("takes no name back, whatever is added and however it is ordered", async () => {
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
          stderr: expect.not.stringContaining("has to follow"),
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
    "Note.mood of com.example.note was Option<String>, and is now Option<NoteMood>",
  ],
  ["elixir", { type: "integer" }, "Note's :mood was optional string, and is now optional integer"],
  [
    "postgres",
    { ...text, format: "datetime" },
    "com_example_note.mood was text from mood, and is now timestamptz from mood",
  ],
])("%s says when a type changes", async (target, mood, words) => {
  const app = project({ [NOTE]: lexicon("com.example.note", { main: record({ mood: text }) }) });
  await generate(app, target);
  app.write({ [NOTE]: lexicon("com.example.note", { main: record({ mood }) }) });
  expect(await generate(app, target)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(words),
  });
});

test("the name of a removed value goes to no other", async () => {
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

test("a renamed argument keeps its place", async () => {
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

describe("the record", () => {
  const RECORD = "out/postgres-names.json";
  async function rewritten(rewrite) {
    const app = project({ [NOTE]: firstLexicon() });
    await generate(app, "postgres");
    app.write({ [RECORD]: rewrite(app.read(RECORD)) });
    return app;
  }

  test("may be laid out by a formatter", async () => {
    const app = await rewritten((json) => JSON.stringify(JSON.parse(json), null, "\t"));
    expect((await generate(app, "postgres", "--check")).status).toBe(0);
  });

  test.each([
    ['"names"', '\n<<<<<<< HEAD\n"names"', /has a merge conflict/],
    ['"version": 1', '"version": 2', /is of version 2. Upgrade/],
    [': "body"', ': "title"', /gives title to both "body" and "title"/],
    [': "body"', ': "a; DROP"', /has no valid name for "body"/],
  ])("with %j as %j stops generating", async (before, after, words) => {
    const app = await rewritten((json) => json.replace(before, after));
    const text = app.read(RECORD);
    expect(await generate(app, "postgres")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(words),
    });
    expect(app.read(RECORD)).toBe(text);
  });
});
