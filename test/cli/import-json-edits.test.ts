import fc from "fast-check";
import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { cleanSets } from "../support/clean-documents.js";
import { object } from "../support/project.js";
import {
  configWith,
  fieldsOf,
  MAIN,
  NOTE,
  noteWith,
  source,
  teamProject,
} from "../support/team-project.js";

const note = (body) => source(`namespace com.example.note {\n${body.replace(/^(?=.)/gm, "  ")}\n}`);
const fields = (change) => (document) => change(fieldsOf(document), document.defs.main.record);
async function importEdit(text, change) {
  const app = teamProject({ [MAIN]: text });
  expect(await app.cli("compile")).toMatchObject({ status: 0 });
  app.editJson(NOTE, change);
  const json = app.read(NOTE);
  const result = await app.cli("import", NOTE, "--force");
  expect(app.read(NOTE)).toBe(json);
  return { app, ...result };
}

const COMMENTED = noteWith(`// Agreed with the mobile team.
    @maxLength(300)   text?: string; // Bytes.

    /** When. */
    @required at: datetime;`);
const SHARED = note(
  '@rec("tid")\nmodel Main {\n  a?: Sort;\n  b?: Sort;\n  c?: Short;\n}\n@inline union Sort {\n  "new", // First.\n  string,\n}\n@maxLength(9) scalar Short extends string;',
);
const LISTED = note(`@rec("tid")
model Main {
  photo?: Blob<
    #[
      "image/png", // Lossless.
      "image/gif"
    ], // No video.
    1000 // Bytes.
  >;
  state?:
    | "live" // Shown.
    | "gone" // Tombstone.
    | string;
  image?: Image;
}
model Image {
  // For screen readers.
  alt?: string;
}`);
const METHOD = note(
  "/**\n * Finds.\n * @param q - Words.\n */\n@query\n@errors(Gone, Busy)\nop main(q?: string): { n?: integer };\n\nmodel Gone {}\n\nmodel Busy {}",
);

test.each([
  ["a limit", COMMENTED, fields(({ text }) => (text.maxLength = 5)), "(300)", "(5)"],
  [
    "a new limit",
    COMMENTED,
    fields(({ text }) => (text.minLength = 1)),
    "@maxLength",
    "@minLength(1) @maxLength",
  ],
  [
    "a default",
    COMMENTED,
    fields(({ text }) => (text.default = "hi")),
    "text?: string",
    'text?: string = "hi"',
  ],
  [
    "a nullable field",
    COMMENTED,
    fields((_, record) => (record.nullable = ["text"])),
    "text?: string",
    "text?: string | null",
  ],
  [
    "a field made optional",
    COMMENTED,
    fields((_, record) => delete record.required),
    "@required at:",
    "at?:",
  ],
  ["a description", COMMENTED, fields(({ at }) => (at.description = "Then.")), "When.", "Then."],
  [
    "a removed description",
    COMMENTED,
    fields(({ at }) => delete at.description),
    "    /** When. */\n",
    "",
  ],
  ["a record key", COMMENTED, ({ defs }) => (defs.main.key = "any"), '"tid"', '"any"'],
  [
    "a field between others",
    COMMENTED,
    fields(({ text, at }, record) => (record.properties = { text, n: { type: "integer" }, at })),
    "Bytes.",
    "Bytes.\n    n?: integer;",
  ],
  [
    "a removed field",
    COMMENTED,
    fields((all, record) => delete all.at && delete record.required),
    /\n\n {4}\/\*\* When[^;]*;/,
    "",
  ],
  [
    "reordered fields",
    COMMENTED,
    fields(({ text, at }, record) => (record.properties = { at, text })),
    /(\/\/ Agreed[^]*Bytes.)(\s+)([^;]*;)/,
    "$3$2$1",
  ],
  [
    "a new def",
    COMMENTED,
    ({ defs }) => (defs.view = object()),
    "  }\n}",
    "  }\n\n  model View {}\n}",
  ],
  [
    "the lexicon's description",
    COMMENTED,
    (document) => (document.description = "Notes."),
    "namespace",
    "/** Notes. */\nnamespace",
  ],
  [
    "a new value for every field that uses a union",
    SHARED,
    fields(({ a, b }) => [a, b].map((each) => each.knownValues.push("top"))),
    "First.",
    'First.\n    "top",',
  ],
  [
    "a new value for one field that uses a union",
    SHARED,
    fields(({ a }) => a.knownValues.push("top")),
    "a?: Sort",
    'a?: "new" | "top" | string',
  ],
  [
    "a limit that came from a scalar",
    SHARED,
    fields(({ c }) => delete c.maxLength),
    "c?: Short",
    "c?: string",
  ],
  [
    "a parameter",
    METHOD,
    ({ defs }) => (defs.main.parameters.properties.n = { type: "integer" }),
    "q?: string",
    "q?: string, n?: integer,",
  ],
  [
    "the output",
    METHOD,
    ({ defs }) => (defs.main.output.schema.properties.n.minimum = 0),
    "{ n?",
    "{ @minValue(0) n?",
  ],
  [
    "a description beside tags",
    METHOD,
    ({ defs }) => (defs.main.description = "Seeks."),
    "Finds",
    "Seeks",
  ],
  [
    "a removed parameter that had a @param tag",
    METHOD,
    ({ defs }) => delete defs.main.parameters,
    /\/\*\*[^]*\*\/([^]*)q\?: string/,
    "/** Finds. */$1",
  ],
  [
    "a description that came from a @param tag",
    METHOD,
    ({ defs }) => (defs.main.parameters.properties.q.description = "Terms."),
    /\/\*\*[^]*\*\/([^]*)q\?/,
    "/** Finds. */$1/** Terms. */ q?",
  ],
  ["a blob's size", LISTED, fields(({ photo }) => (photo.maxSize = 5)), "1000", "5"],
  [
    "a blob's types",
    LISTED,
    fields(({ photo }) => photo.accept.splice(1, 0, "image/jpeg")),
    "Lossless.",
    'Lossless.\n        "image/jpeg",',
  ],
  [
    "a value after a comment",
    LISTED,
    fields(({ state }) => state.knownValues.push("new")),
    "Tombstone.",
    'Tombstone.\n      | "new"',
  ],
  [
    "a def's name",
    LISTED,
    ({ defs }) => {
      [defs.picture, defs.main.record.properties.image.ref] = [defs.image, "#picture"];
      delete defs.image;
    },
    /Image/g,
    "Picture",
  ],
  [
    "a removed error",
    METHOD,
    ({ defs }) => defs.main.errors.shift(),
    /Gone, ([^]*) {2}model Gone {}\n\n/,
    "$1",
  ],
  [
    "a field beside a spread",
    note('@rec("tid") model Main { ...Base; b?: did }\n@inline model Base { a?: did }'),
    fields((all) => (all.c = { type: "bytes" })),
    "b?: did",
    "b?: did; c?: bytes;",
  ],
  [
    "a file with tabs and CRLF",
    COMMENTED.replaceAll("  ", "\t").replaceAll("\n", "\r\n"),
    ({ defs }) => (defs.view = object({ a: { type: "bytes" } })),
    "\t}\r\n}",
    "\t}\r\n\r\n\tmodel View {\r\n\t\ta?: bytes;\r\n\t}\r\n}",
  ],
  [
    "a file with a blockless namespace",
    source('namespace com.example.note;\n@rec("tid") model Main {}'),
    ({ defs }) => (defs.done = { type: "token" }),
    "Main {}",
    "Main {}\n\n@token\nmodel Done {}",
  ],
  [
    "a ref to a def that @def renames",
    note('@rec("tid") model Main { a?: did; }\n@def("view") model Card {}'),
    fields((all) => (all.a = { type: "ref", ref: "#view" })),
    "did",
    "Card",
  ],
])(
  "importing a JSON edit changes only the matching source text: %s",
  async (_, text, change, old, fresh) => {
    const { app, status, output } = await importEdit(text, change);
    expect(status, output).toBe(0);
    expect(app.read(MAIN)).toBe(text.replace(old, fresh));
    expect((await app.cli("compile", "--check")).status).toBe(0);
  },
);

test.each([
  ["a spread", '@rec("tid") model Main { ...Base }\n@inline model Base { a?: string }'],
  ["a template", '@rec("tid") model Main is Base<string>;\nmodel Base<T> { a?: T }'],
  ["a base model", '@rec("tid") model Main extends Base {}\nmodel Base { a?: string }'],
])("an edit of a field that comes from %s is printed instead of applied", async (_, body) => {
  const { app, status, stdout } = await importEdit(
    note(body),
    fields(({ a }) => (a.maxLength = 5)),
  );
  expect([status, app.read(MAIN)]).toEqual([1, note(body)]);
  expect(stdout).toContain("@maxLength(5) a?: string;");
});

test("an edit that would also change another lexicon is rejected", async () => {
  const text = `${COMMENTED}namespace com.example.copy { model Main { ...note.Main } }`;
  const { app, status } = await importEdit(
    text,
    fields(({ text }) => (text.maxLength = 5)),
  );
  expect([status, app.read(MAIN)]).toEqual([1, text]);
});

test("stale JSON reverts its source only if its path is passed with --force", async () => {
  const app = teamProject();
  await app.cli("compile");
  app.replace(MAIN, "300", "400");
  for (const args of [[], ["lexicons"]])
    expect(await app.cli("import", ...args, "--force")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/\bno edit/i),
    });
  expect((await app.cli("import", NOTE)).stderr).toContain("--force");
  expect(app.read(MAIN)).toContain("400");
  await app.cli("import", NOTE, "--force");
  expect([app.read(MAIN), app.read(`.tsp-lexicon/copies/1/${MAIN}`)]).toEqual([
    expect.stringContaining("300"),
    expect.stringContaining("400"),
  ]);
});

test("a read-only source is not replaced", async () => {
  const app = teamProject();
  await app.cli("compile");
  app.replace(NOTE, "300", "400");
  chmodSync(app.path(MAIN), 0o444);
  const { status, stderr } = await app.cli("import", NOTE, "--force");
  expect([status, stderr]).toEqual([1, expect.stringMatching(/main\.tsp.*read-only/)]);
  expect(app.read(MAIN)).toContain("300");
});

test("random edits of fields and descriptions can be imported into converted sources", async () => {
  const sets = cleanSets(12, []);
  const [choices] = fc.sample(fc.infiniteStream(fc.nat(3)), {
    seed: Number(process.env.SEED ?? 1),
    numRuns: 1,
  });
  let edits = 0;
  const shuffle = (node) => {
    if (typeof node !== "object" || node === null) return;
    Object.values(node).forEach(shuffle);
    if (typeof node.description === "string" && choices.next().value === 0) delete node.description;
    if (node.type !== "object" && node.type !== "params") return;
    const entries = Object.entries(node.properties);
    const values = entries.map(([, value]) => value);
    const changed = [
      entries.toReversed(),
      entries.slice(1),
      entries.map(([name], at) => [name, values.at(at - 1)]),
      [["added", { type: "boolean" }], ...entries],
    ];
    node.properties = Object.fromEntries(changed[choices.next().value]);
    for (const list of ["required", "nullable"])
      if (node[list])
        node[list] = node[list].filter((name) => Object.hasOwn(node.properties, name));
  };
  for (const documents of sets) {
    const files = Object.fromEntries(documents.map((each, at) => [`lexicons/${at}.json`, each]));
    const app = teamProject({
      ...files,
      [MAIN]: source(""),
      "tspconfig.yaml": configWith("", documents.map(({ id }) => id).join(", ")),
    });
    expect((await app.cli("import")).status).toBe(0);
    for (const name of Object.keys(files)) app.editJson(name, shuffle);
    const { status, output } = await app.cli("import", ...Object.keys(files), "--force");
    expect(status, output).toBe(0);
    expect((await app.cli("compile", "--check")).status).toBe(0);
    edits += Number(/(\d+) lexicon/.exec(output)?.[1] ?? 0);
  }
  expect(edits).toBeGreaterThan(sets.length / 2);
});

test.each([
  ["values in another order", fields(({ state }) => state.knownValues.reverse())],
  ["a field of another type", fields((all) => (all.photo = { type: "bytes" }))],
  ["a removed def", ({ defs }) => delete defs.image && delete defs.main.record.properties.image],
])("every comment is kept when importing %s", async (_, change) => {
  const { app, status } = await importEdit(LISTED, change);
  const commentsIn = (text) => text.match(/\/\/.*/g).sort();
  expect([status, commentsIn(app.read(MAIN))]).toEqual([0, commentsIn(LISTED)]);
});

test("an edit that conflicts with a later source change is rejected", async () => {
  const app = teamProject();
  await app.cli("compile");
  app.editJson(
    NOTE,
    fields((_, record) => (record.required = ["text"])),
  );
  app.replace(MAIN, "text?", "body?");
  expect(await app.cli("import", NOTE, "--force")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/note\.json.*conflict/),
  });
  expect(app.read(MAIN)).not.toContain("required");
});
