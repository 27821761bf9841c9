import { expect, test } from "vitest";
import { build, clean, main, ns, summary } from "../support/build.js";
import { project } from "../support/project.js";

const string = (more = {}) => ({ type: "string", ...more });
const doc = (...lines) => `/**\n${lines.map((line) => ` * ${line}\n`).join("")} */`;
const PAGING = "alias Paging = { /** Generic. */ limit?: integer };";
const DRAFT = "@token model Draft {}";

// prettier-ignore
test.each([
  [main('x?: Post.kind | "c";', '@inline model Post { @maxLength(9) @required kind: "a" | string }'), string({ maxLength: 9, knownValues: ["a", "c"] })],
  [main('x?: Post.kind | "c" | string;', 'model Post { kind?: Kind } union Kind { "a", string }'), string({ knownValues: ["a", "c"] })],
  [main("x?: Post.embed | B;", "model Post { embed?: A | unknown } model A {} model B {}"), { type: "union", refs: ["#a", "#b"] }],
  [main('#deprecated "Gone."\nx?: Tag;', "/** A tag. */ scalar Tag extends string;"), string({ description: "DEPRECATED: Gone.\nA tag." })],
  [main('#deprecated "Gone."\n/** Deprecated: use y. */ x?: string;'), string({ description: "Deprecated: use y." })],
  [main(`${doc("@deprecated")} @doc("Old.") x?: string;`), string({ description: "DEPRECATED\nOld." })],
  [main("/** One. */\n/** Two. */ x?: string;"), string({ description: "One.\nTwo." })],
  [ns(`model Base { /** Generic. */ x?: string } ${doc("@prop x Mine.")} model Main extends Base {}`), string({ description: "Mine." })],
  [main("@default(Draft) x?: Draft | string;", DRAFT), string({ knownValues: ["com.example.t#draft"], default: "com.example.t#draft" })],
  [main("x?: S;", `${DRAFT} @default(Draft) @closed @inline union S { Draft }`), string({ enum: ["com.example.t#draft"], default: "com.example.t#draft" })],
  [main("x?: Percent;", "@minValue(0) @maxValue(100) scalar Percent extends uint8;"), { type: "integer", minimum: 0, maximum: 100 }],
  [main("x?: int64; y: never;"), { type: "integer" }],
])("every value, limit and description is emitted for %s", async (source, expected) => {
  expect((await clean(source)).x).toEqual(expected);
});

test("@param describes a procedure's parameters and input, including through `is`", async () => {
  const { defs } = await clean(
    ns(`${PAGING} ${doc("@param limit How many.", "@param input.text The text.", "@param input The post.")}
      @procedure op Put<T>(input: { text?: string }, parameters: { ...Paging }): T; op main is Put<{}>;`),
  );
  expect(defs.main.parameters.properties.limit.description).toBe("How many.");
  expect(defs.main.input).toMatchObject({
    description: "The post.",
    schema: { properties: { text: { description: "The text." } } },
  });
});

test("@errors accepts unions and lists, and removes duplicates", async () => {
  const shared = ns(
    "/** No more. */ model Gone {} model Busy {} @inline union Common { Gone, Busy }",
    "com.example.errors",
  );
  const { docs, defs } = await clean(
    shared + ns('@query @errors("Gone", errors.Common, ["A", "A"]) op main(): void;'),
  );
  expect(defs.main.errors).toEqual([
    { name: "Gone", description: "No more." },
    { name: "Busy" },
    { name: "A" },
  ]);
  expect(Object.keys(docs)).toEqual(["com.example.t"]);
});

// prettier-ignore
test.each([
  [`@@minLength(string, 1); ${main("x?: did;")}`, "no-effect", /built.in/],
  [`@@maxGraphemes(org.a.b.S, 1); @external namespace org.a.b { @def scalar S extends string; } ${main("x?: org.a.b.S;")}`, "no-effect", /org\.a\.b\.S/],
  [ns(`${doc("@prop y Lost.")} model Main { x?: string }`), "no-effect", /@prop y.*no such/],
  [ns(`${doc("@param x Lost.")} @query op main(/** Kept. */ x?: string): void;`), "no-effect", /@param x.*\bown\b/],
  [ns(`model In { x?: string } ${doc("@param x Lost.")} @procedure op main(input: In): void;`), "no-effect", /@param x.*\bdef\b/],
  [main("@maxValue(9) x?: uint32;"), "no-effect", /@minValue\(0\)(?!.*@maxValue)/],
  [main("x?: int16[];"), "no-effect", /-32768.*32767/],
  [main('x?: S = "a";', 'union S { "a", string }'), "no-effect", /@default.*\bS\b.*@inline/],
  [main("@default(A) x?: string;", "model A {}"), "invalid-value", /token/],
  [main("x?: did | handle;"), "invalid-union", /atIdentifier/],
  [main("x?: Tree<did>[];", "model Tree<T> { kids?: Tree<T>[] }"), "inline-cycle", /\bTree(?!<)/],
  [ns("@query @errors(1) op main(): void;"), "invalid-operation", /model.*string/],
  [ns("@inline model Main {}"), "missing-main", /Main/],
  [ns("@def scalar S extends string; @procedure op main(input: S): void;"), "ref-target", /body.*object/],
  [ns("@query op main(valueOf?: string): void;"), "unusable-name", /valueOf/],
  [main("`$bytes`?: string;"), "unusable-name", /\$bytes.*reserved/],
  [main("@minLength(14) x?: tid;"), "unusable-value", /\b13\b/],
  [main("", "model State {}") + ns("model Main {}", "com.example.t.state.x"), "breaks-codegen", /\bstate\b/],
  [main('x?: "com.example.t#drft" | string;', DRAFT), "names-nothing", /"com.example.t#draft"/],
  [main('@extension("maxItems", 3) x?: did[];'), "misplaced-key", /"maxLength"/],
  [main('@extension("required", true) x?: did;'), "misplaced-key", /@required/],
  [main('@extension("format", "did") x?: string;'), "invalid-extension", /"format"/],
  [main('@extension("format", "date-time") x?: string;'), "invalid-document", /"datetime"/],
  [ns('@extension("type", "recrod") model Main {}'), "invalid-document", /"record"/],
  [ns('@extension("type", "float") model Main {}'), "invalid-document", /fraction/],
  [ns('@extension("type", "token") model Main {}'), "invalid-extension", /"type"/],
])("%s is reported as %s", async (source, code, message) => {
  const { problems } = await build(source);
  expect(problems.filter((each) => each.code !== "nested-type")).toMatchObject([{ code, message: expect.stringMatching(message) }]);
});

test("a def type, format or resource that is not in the specification is emitted with a warning", async () => {
  const { defs, docs, problems } = await build(
    ns(
      '/** A group. */ @extension("type", "space") @extension("key", "any") model Main {} model A { @extension("format", "space-ref") x?: string; y?: Main }',
    ) +
      ns('@permissionSet @permission("space", #{ space: "*" }) model Main {}', "com.example.auth"),
  );
  expect(defs.main).toEqual({ type: "space", description: "A group.", key: "any" });
  expect(defs.a.properties.x).toEqual(string({ format: "space-ref" }));
  expect(docs["com.example.auth"].defs.main.permissions).toHaveLength(1);
  expect(
    problems.map(({ severity, message }) => [severity, message.includes("specification")]),
  ).toEqual(Array(3).fill(["warning", true]));
});

test("an NSID string in an owned namespace gets a warning if it does not exist", async () => {
  const source =
    ns(
      '@permissionSet @repo(["com.example.post", "com.example.psot"]) model Main {}',
      "com.example.auth",
    ) +
    ns(
      '@rec("tid") model Main { x?: "com.example.gone#a" | "org.other.thing" | "com.example.post" | string }',
      "com.example.post",
    );
  expect(summary(await build(source))).toEqual([]);
  const { problems } = await build(source, {
    options: { "typespec-lexicon": { namespaces: ["com.example.*"] } },
  });
  expect(problems).toMatchObject([
    { code: "names-nothing", message: expect.stringContaining('"com.example.psot"') },
    { code: "names-nothing", message: expect.stringContaining('"com.example.gone#a"') },
  ]);
});

test("a long list of known values can be used by many fields", async () => {
  const values = Array.from({ length: 250 }, (_, n) => `"v${n}"`).join(" | ");
  const fields = Array.from({ length: 110 }, (_, n) => `f${n}?: Country;`).join("");
  expect(
    (await clean(main(fields, `alias Country = ${values} | string;`))).defs.main.properties.f109
      .knownValues,
  ).toHaveLength(250);
});

test.each([
  main("x?: N<did>;", "model N<T> { next?: N<T[]> }"),
  main(`x?: ${"{ a?: ".repeat(5000)}did${"}".repeat(5000)};`),
])("nesting that overflows the compiler's stack gives a one-line error", async (source) => {
  const app = project({ "typelex/main.tsp": `import "typespec-lexicon";${source}` });
  expect(await app.cli("compile", "com.example.*")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: .*\bnest.*\n$/),
  });
});
