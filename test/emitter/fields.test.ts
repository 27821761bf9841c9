import { expect, test } from "vitest";
import { build, clean, main, ns } from "../support/build.js";

const string = (more = {}) => ({ type: "string", ...more });
const integer = (more = {}) => ({ type: "integer", ...more });
const union = (refs, more = {}) => ({ type: "union", refs, ...more });
const AB = "model A {} model B {}";
const TOKENS = "@token model A {} @token model B {}";

// prettier-ignore
test.each([
  ["x?: boolean = false", "", { type: "boolean", default: false }],
  ["x?: int32", "", integer()],
  ["x?: unknown", "", { type: "unknown" }],
  ["x?: cidLink", "", { type: "cid-link" }],
  ["x?: atIdentifier", "", string({ format: "at-identifier" })],
  ["x?: recordKey", "", string({ format: "record-key" })],
  ["x?: url", "", string({ format: "uri" })],
  ['@format("tid") x?: string', "", string({ format: "tid" })],
  ['x?: utcDateTime = utcDateTime.fromISO("2020-01-01T00:00:00Z")', "", string({ format: "datetime", default: "2020-01-01T00:00:00Z" })],
  ["@minLength(1) @maxLength(90) @minGraphemes(1) @maxGraphemes(9) x?: string", "", string({ minLength: 1, maxLength: 90, minGraphemes: 1, maxGraphemes: 9 })],
  ["@minValueExclusive(0) @maxValueExclusive(10) x?: integer", "", integer({ minimum: 1, maximum: 9 })],
  ["@minBytes(1) @maxBytes(8) x?: bytes", "", { type: "bytes", minLength: 1, maxLength: 8 }],
  ["@minItems(0) @maxItems(3) x?: string[]", "", { type: "array", items: string(), minLength: 0, maxLength: 3 }],
  ['@itemsDoc("One.") x?: A[]', AB, { type: "array", items: { type: "ref", ref: "#a", description: "One." } }],
  ["x?: Blob", "", { type: "blob" }],
  ['x?: Blob<#["video/*"], 5000000000>', "", { type: "blob", accept: ["video/*"], maxSize: 5000000000 }],
  ["x?: Blob<MaxSize = 4>", "", { type: "blob", maxSize: 4 }],
  ["x?: Img", '@inline model Img extends Blob<#["image/png"]> {}', { type: "blob", accept: ["image/png"] }],
  ["@readOnly x?: integer = 0", "", integer({ const: 0 })],
  ['@readOnly x?: "a" | string = "a"', "", string({ knownValues: ["a"], const: "a" })],
  ["x?: true", "", { type: "boolean", const: true }],
  ["x?: true | false", "", { type: "boolean" }],
  ['x?: "v${1}"', "", string({ const: "v1" })],
  ["x?: string = fallback", 'const fallback = "a";', string({ default: "a" })],
  ["@maxLength(5) x?: Tag", "/** A slug. */ @minLength(2) @maxLength(9) scalar Slug extends string; @maxGraphemes(4) scalar Tag extends Slug;", string({ description: "A slug.", minLength: 2, maxLength: 5, maxGraphemes: 4 })],
  ["x?: Size", "@default(3) scalar Size extends integer;", integer({ default: 3 })],
  ["x?: Slug", "@def scalar Slug extends string;", { type: "ref", ref: "#slug" }],
  ["x?: A.name", "model A { @maxLength(3) name?: string }", string({ maxLength: 3 })],
  ["x?: Main", "", { type: "ref", ref: "#main" }],
  ["x?: A | B", AB, union(["#a", "#b"])],
  ["x?: A | never", AB, union(["#a"])],
  ["x?: unknown | never", "", union([])],
  ["x?: U | B | A", `@inline union U { A, B } ${AB}`, union(["#a", "#b"])],
  ["x?: U", `@closed @inline union U { A } ${AB}`, union(["#a"], { closed: true })],
  ["x?: U", `@inline union U { A, never } ${AB}`, union(["#a"])],
  ["x?: U.a | B", `@inline union U { a: A } ${AB}`, union(["#a", "#b"])],
  ["x?: C.a | B", `model C { a?: A } ${AB}`, union(["#a", "#b"])],
  ['x?: A | string | never', TOKENS, string({ knownValues: ["com.example.t#a"] })],
  ["x?: U", "@inline union U { integer }", integer()],
  ['x?: "a" | A | string', TOKENS, string({ knownValues: ["a", "com.example.t#a"] })],
  ['x?: Mood | "b"', '@maxLength(5) union Mood { "a", string }', string({ knownValues: ["a", "b"], maxLength: 5 })],
  ["x?: U | V", '@inline union U { "a", string } @inline union V { "a", "b", string }', string({ knownValues: ["a", "b"] })],
  ["x?: U = U.a", '@inline union U { a: "a", string }', string({ knownValues: ["a"], default: "a" })],
  ["x?: U", '@closed @inline union U { "en", "fr", language }', string({ format: "language", enum: ["en", "fr"] })],
  ["x?: U = 2", "@closed @inline union U { 1, 2 }", integer({ enum: [1, 2], default: 2 })],
  ['@extension("x-ui", #{ rows: #[1, null] }) x?: string', "", string({ "x-ui": { rows: [1, null] } })],
  ['@extension("x-a", 1, "items") x?: string[]', "", { type: "array", items: string({ "x-a": 1 }) }],
])("the field `%s` compiles to its Lexicon schema", async (property, rest, expected) => {
  expect((await clean(main(`${property};`, rest))).x).toEqual(expected);
});

// prettier-ignore
test.each([
  ["A | null", { type: "ref", ref: "#a" }],
  ["A | never | null", union(["#a"])],
  ["Open | null", union(["#a"])],
  ["Closed | null", union(["#a", "#b"], { closed: true })],
  ["Maybe<string>", string()],
  ["unknown | null", { type: "unknown" }],
])("%s is nullable", async (type, expected) => {
  const helpers = "alias Open = A | never; @closed @inline union Closed { A, B } union Maybe<T> { T, null }";
  const { defs } = await clean(main(`x?: ${type};`, `${AB} ${helpers}`));
  expect(defs.main).toEqual({ type: "object", nullable: ["x"], properties: { x: expected } });
});

test("inherited properties come first, and one declared again keeps its place", async () => {
  const { defs } = await clean(
    ns(`@inline model Base { a?: string; @required b: did }
        @inline model Extra { d?: string }
        model Main extends Base { c?: string; a?: handle; ...Extra }`),
  );
  expect(Object.keys(defs)).toEqual(["main"]);
  expect(Object.keys(defs.main.properties)).toEqual(["a", "b", "c", "d"]);
  expect(defs.main.properties.a.format).toBe("handle");
  expect(defs.main.required).toEqual(["b"]);
});

test("the compiler's standard templates work, and their doc comments are not emitted", async () => {
  const { defs } = await clean(
    ns(`model Main { @required a: string; b?: string }
        model Patch is OptionalProperties<Main>;
        model Picked is PickProperties<Main, "b">;`),
  );
  expect(defs.patch).toEqual({ type: "object", properties: { a: string(), b: string() } });
  expect(defs.picked).toEqual({ type: "object", properties: { b: string() } });
});

test("__proto__ and constructor work as field and def names", async () => {
  const { defs } = await build(
    main("__proto__?: string; constructor?: Constructor;", "model Constructor {}"),
  );
  expect(Object.keys(defs.main.properties)).toEqual(["__proto__", "constructor"]);
  expect(Object.keys(defs)).toEqual(["main", "constructor"]);
});
