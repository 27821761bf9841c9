import { expect, onTestFinished, test } from "vitest";
import { clean, HEADER } from "../support/build.js";
import { openEditor } from "../support/language-server.js";
import { lexicon, object, project } from "../support/project.js";

const file = (body, after = "") => `${HEADER}namespace com.example.t {\n${body}\n}\n${after}`;
const model = (field, rest = "") => file(`  model Main {\n    ${field}\n  }\n${rest}`);

async function editorOn(files = {}) {
  const app = project({ "typelex/main.tsp": HEADER, ...files });
  const editor = await openEditor(app.dir, app.path("typelex/main.tsp"));
  onTestFinished(editor.close);
  return { app, editor };
}

test("diagnostics and lint findings update as the user types, and mark the right range", async () => {
  const { editor } = await editorOn({
    "tspconfig.yaml": "linter: { extends: [typespec-lexicon/recommended] }",
  });
  const found = async (field) =>
    (await editor.type(model(field))).map(({ code, at }) => `${code} at ${at}`);
  expect(await found("price?: float64;")).toEqual(["typespec-lexicon/unsupported-type at float64"]);
  expect(await found('@pattern("a") name?: string;')).toEqual([
    'typespec-lexicon/no-effect at @pattern("a")',
  ]);
  expect(await found("bad_name?: integer;")).toEqual(["typespec-lexicon/camel-case at bad_name"]);
  expect(await found("price?: integer;")).toEqual([]);
});

test("decorators, scalars and externals have completion, hover and definitions", async () => {
  const { app, editor } = await editorOn({
    "lexicons/a.json": lexicon("org.other.defs", {
      view: object({}, { description: "Their view." }),
    }),
  });
  await app.cli("compile", "com.example.*");
  await editor.type(
    `import "./externals.tsp";\n${model("@maxGraphemes(9) a?: atUri; b?: org.other.defs.View;")}`,
  );
  const labels = async (marker) =>
    (await editor.ask("completion", marker)).items.map(({ label }) => label);
  const hover = async (marker) => (await editor.ask("hover", marker)).contents.value;

  expect(await labels("@max")).toEqual(expect.arrayContaining(["maxGraphemes", "required", "rec"]));
  expect(await labels("a?: at")).toEqual(expect.arrayContaining(["atUri", "did", "Blob"]));
  expect(await labels("defs.V")).toEqual(["View"]);
  expect(await hover("@max")).toMatch(/maxGraphemes[^]*example/);
  expect(await hover("a?: at")).toContain("at://");
  expect(await hover("defs.V")).toContain("Their view.");
  expect((await editor.ask("definition", "defs.V"))[0].uri).toMatch(/externals\.tsp$/);
});

test("renaming a record updates the permission set that refers to it", async () => {
  const { editor } = await editorOn();
  const post = 'namespace com.example.post { @def("main") @rec("tid") model Post {} }';
  await editor.type(file("@permissionSet @repo([post.Post]) model Main {}", post));
  const renamed = editor.applyEdit(await editor.ask("rename", "model Po", { newName: "Note" }));
  expect(renamed).toContain("@repo([post.Note])");
  expect((await clean(renamed)).defs.main.permissions[0].collection).toEqual(["com.example.post"]);
});

const string = (more = {}) => ({ type: "string", ...more });
const x = (schema, more = {}) => ({ main: { ...more, properties: { x: schema } } });
const ref = (name) => ({ type: "ref", ref: name });
const BSKY =
  "@external namespace app.bsky.feed { model Main {} }\nnamespace com.example.app { model Main {} }";

// prettier-ignore
const FIXES = [
  ["Add @required", model("/** Doc. */\n    @maxLength(3) x: string;"), x(string({ description: "Doc." }), { required: ["x"] })],
  ["Add @required", file("@query op main(x: string): void;"), { main: { parameters: { required: ["x"] } } }],
  ["Make optional", model("x: string;"), x(string())],
  ["Remove the ?", model("@required x?: string;"), x(string(), { required: ["x"] })],
  ["Remove @required", model("@required x?: string;"), x(string())],
  ["Add | string", model('x?: ("a" | "b")[];'), x({ items: string({ knownValues: ["a", "b"] }) })],
  ["Add | string", model("", 'union U {\n  "a", // First.\n}'), { u: string({ knownValues: ["a"] }) }],
  ["Add @closed", model("", "union U { 1, 2 }"), { u: { enum: [1, 2] } }],
  ['Change to "literal:self"', file('@rec("self") model Main {}'), { main: { key: "literal:self" } }],
  ["Add @inline", model("x?: U;", "/** Doc. */ union U { A, B } model A {} model B {}"), x({ refs: ["#a", "#b"], description: "Doc." })],
  ["Turn the enum", model("x?: E;", '/** An enum. */\nenum E {\n  /** A. */ a,\n  b: "bee",\n}'), { e: string({ knownValues: ["a", "bee"], description: "An enum." }) }],
  ["Turn the enum", model("", "enum E { a: 1; b: 2 }"), { e: { type: "integer", enum: [1, 2] } }],
  ["Give it a def", model("x?: {\n      y?: string;\n    };", "model X {}"), { ...x(ref("#x2")), x2: { properties: { y: string() } } }],
  ["Give it a def", model("x?: { y?: string } | null;"), x(ref("#x"), { nullable: ["x"] })],
  ["Give it a def", model("x?: string[][];"), { ...x({ items: ref("#xItem") }), xItem: { type: "array" } }],
  ["Give it a def", file("@query op main(): { blob?: {}[] };"), { blobItem: { type: "object" } }],
  ["Remove @inline", model("x?: A;", "@inline model A {}"), x(ref("#a"))],
  ["Write global.", model("x?: app.bsky.feed.Main;") + BSKY, x(ref("app.bsky.feed"))],
  ["Write global.", model("x?: handle | null;") + "namespace com.example.handle { model Main {} }", x(string({ format: "handle" }))],
  ["Write global.", model("@maxLength(9) x?: url;") + "namespace com.example.url { model Main {} }", x(string({ format: "uri" }))],
];

test("each quick fix gives a source that compiles with no warning", async () => {
  const { editor } = await editorOn();
  // The server of compiler 1.11 numbers diagnostics from 0, and ignores fixes for number 0.
  await editor.type(model("x: string;"));
  for (const [title, source, expected] of FIXES) {
    const ours = (await editor.type(source)).filter(({ code }) =>
      code.startsWith("typespec-lexicon/"),
    );
    expect(ours, source).toHaveLength(1);
    const fixed = await editor.fix(ours[0], title);
    expect((await clean(fixed)).defs, fixed).toMatchObject(expected);
  }
});

test("a hint on a compiler error offers a quick fix", async () => {
  const { editor } = await editorOn();
  await editor.type(model("x: string;"));
  for (const [wrong, right] of [
    ["x?: dateTime;", "x?: datetime;"],
    ["x?: any;", "x?: unknown;"],
    ["@maxLength(3) x?: did[];", "@maxItems(3) x?: did[];"],
  ]) {
    const [diagnostic] = await editor.type(model(wrong));
    expect(await editor.fix(diagnostic, "Change to")).toBe(model(right));
  }
});
