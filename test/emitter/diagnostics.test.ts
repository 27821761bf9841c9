import { expect, test } from "vitest";
import { build, clean, main, ns, summary } from "../support/build.js";

const AB = "model A {} model B {}";
const STUB = `@external ${ns("model Main {} model Tags is string[];", "org.other.s")}`;

function expectToName({ message }, names) {
  for (const name of names) expect(message).toContain(name);
  // A message template prints this for a parameter that was not passed.
  expect(message).not.toContain("undefined");
}

// Each row is a source, its one diagnostic, and anything that the message must name.
// prettier-ignore
const ERRORS = [
  [ns("model A {}"), "missing-main at t", "com.example.t"],
  [ns("model Main {}", "example.a_b"), "invalid-nsid at a_b"],
  [ns("model Main {}", "global.example.feed.t"), "invalid-nsid at global"],
  [ns("model Main {}", "example"), "invalid-nsid at example"],
  [ns("model Main {}", "com.example.ab") + ns("model Main {}", "com.example.aB"), "duplicate-nsid at aB", "com.example.ab", "com.example.aB"],
  [main("", 'model Foo {} union foo { "a", string }'), "duplicate-def at foo", "Foo", "foo"],
  [ns('model Main {} @query op main(): void;'), "duplicate-def at main"],
  [main("x: string;"), "missing-required at x"],
  [main("@required x?: string;"), "required-optional at x"],
  [main("x?: decimal;"), "unsupported-type at decimal", "decimal", "integer"],
  [main("x?: 1.5;"), "unsupported-type at 1.5"],
  [main("x?: plainDate;"), "unsupported-type at plainDate", "plainDate", "datetime"],
  [main("x?: unixTimestamp32;"), "unsupported-type at unixTimestamp32"],
  [main("x?: S;", "scalar S;"), "unsupported-type at S", "extends"],
  [main("x?: Record<string>;"), "unsupported-type at Record<string>"],
  [main("...Record<string>;"), "unsupported-type at Main"],
  [main("...Blob;"), "unsupported-type at Main"],
  [main("x?: [string, integer];"), "unsupported-type at [string, integer]"],
  [main("x?: never[];"), "unsupported-type at never"],
  [main("x?: E; y?: E.a;", "enum E { a }"), "unsupported-type at E", "union"],
  [main("x?: Lifecycle;"), "unsupported-type at Lifecycle"],
  [main("", "interface I {}"), "unsupported-type at I", "interface"],
  [main("@maxValue(9007199254740993) x?: int64;"), "unsupported-type at @maxValue(9007199254740993)"],
  [main("x?: (string | null)[];"), "misplaced-null at (string | null)"],
  [main("x?: null;"), "misplaced-null at null"],
  [main("", 'union U { "a", string, null }'), "misplaced-null at U"],
  [ns("@query op main(x?: string | null): void;"), "misplaced-null at string | null"],
  [main('x?: "a" | "b";'), 'open-or-closed at "a" | "b"'],
  [main("", "union U { 1, 2 }"), "open-or-closed at U"],
  [main("", `union U { A, B } ${AB}`), "union-def at U"],
  [main("x?: string | A;", AB), "invalid-union at string | A"],
  [main("x?: A | { b?: string };", AB), "invalid-union at A | { b?: string }", "anonymous"],
  [main("x?: A | string[];", AB), "invalid-union at A | string[]"],
  [main("x?: did | handle;"), "invalid-union at did | handle"],
  [main('x?: "a" | 1 | string;'), 'invalid-union at "a" | 1 | string'],
  [main("x?: U;", `@closed @inline union U { A, unknown } ${AB}`), "invalid-union at U"],
  [main("x?: U;", "@inline union U {}"), "invalid-union at U"],
  [main("x?: U;", "@closed @inline union U { string }"), "contradictory-limits at U"],
  [main("x?: U;", "@inline union U { A, U } model A {}"), "inline-cycle at U", "U "],
  [ns("model Tree<T> { kids?: Tree<T> } @query op main(): Tree<string>;"), "inline-cycle at kids"],
  [`model G {} ${main("x?: G;")}`, "not-emitted at G"],
  ['@rec("tid") model Main {}', "not-emitted at Main"],
  [main("x?: com.example.t;"), "not-emitted at com.example.t"],
  [main("x?: q.main;") + ns("@query op main(): void;", "com.example.q"), "not-emitted at q.main", "method"],
  [main("x?: handle;") + ns("model Main {}", "com.example.handle"), "hidden-name at handle"],
  [main("", '@rec("tid") model Other {}'), "not-main at Other", "record", "Main"],
  [ns("@query op getThing(): void;"), "not-main at getThing", "query", "main"],
  [ns("@query @procedure op main(): void;"), "conflicting-decorators at @query", "@query", "@procedure"],
  [ns('@rec("tid") @token model Main {}'), 'conflicting-decorators at @rec("tid")'],
  [main("", "@inline @token model A {}"), "conflicting-decorators at @inline"],
  [ns("op main(): void;"), "invalid-operation at main"],
  [ns("@procedure op main(body: {}): void;"), "invalid-operation at body"],
  [ns("@procedure op main(parameters: string): void;"), "invalid-operation at string"],
  [ns("@subscription op main(): A; model A {}"), "invalid-operation at A"],
  [ns("@query op main(): string;"), "invalid-body at string"],
  [ns("@procedure op main(input: Blob): void;"), "invalid-body at Blob"],
  [ns("@query op main(x?: bytes): void;"), "invalid-parameter at bytes"],
  [ns("@query op main(x?: string[][]): void;"), "invalid-parameter at string[][]", "items"],
  [ns("@query op main(x?: org.other.s.Main): void;") + STUB, "invalid-parameter at org.other.s.Main", "org.other.s"],
  [main("...org.other.s.Main;") + STUB, "stub-contents at Main"],
  [main('x?: Blob<#["*"]>;'), 'invalid-mime-type at Blob<#["*"]>'],
  [ns('@query @encoding("json") op main(): void;'), 'invalid-mime-type at @encoding("json")'],
  [main("@minGraphemes(5) @maxLength(2) x?: string;"), "contradictory-limits at @minGraphemes(5)"],
  [main("@maxValue(1) x?: integer = 2;"), "invalid-value at 2"],
  [main('@maxLength(3) x?: string = "éé";'), 'invalid-value at "éé"'],
  [main('x?: did = "pat";'), 'invalid-value at "pat"'],
  [main("@maxGraphemes(-1) x?: string;"), "invalid-document at @maxGraphemes(-1)"],
  [main("x?: S;", "@default(1) scalar S extends string;"), "invalid-document at @default(1)"],
  [main("x?: nope.Main;") + "@external namespace nope { model Main {} }", "invalid-ref at nope.Main"],
  [main('@extension("maxLength", 3) x?: string;'), 'invalid-extension at @extension("maxLength", 3)'],
  [main('@extension("minLength", 3) x?: string;'), 'invalid-extension at @extension("minLength", 3)'],
  [main('@extension("a", 3, "items") x?: string;'), 'invalid-extension at @extension("a", 3, "items")'],
  [main('@extension("a", Lifecycle.Read) x?: string;'), 'invalid-extension at @extension("a", Lifecycle.Read)'],
  [main('@extension("a", #[1, Lifecycle.Read]) x?: string;'), 'invalid-extension at @extension("a", #[1, Lifecycle.Read])'],
  [main('@extension("a", #{ b: 1, c: Lifecycle.Read }) x?: string;'), 'invalid-extension at @extension("a", #{ b: 1, c: Lifecycle.Read })'],
  [main('@extension("type", "integer") x?: string;'), 'invalid-extension at @extension("type", "integer")', "type"],
  [main('@extension("default", "a") x?: string;'), 'invalid-extension at @extension("default", "a")', "default"],
  [main("x?: integer = 9007199254740993;"), "unsupported-type at 9007199254740993"],
  [`@revision(9007199254740993) ${main("")}`, "unsupported-type at @revision(9007199254740993)"],
  [main('@maxLength(1) @readOnly x?: string = "long";'), 'invalid-value at "long"'],
  [main("x?: void;"), "unsupported-type at void"],
  [main("x?: Floats;", "model Floats is float32[];"), "unsupported-type at float32"],
  [main("x?: auth.Main;") + ns("@permissionSet model Main {}", "com.example.auth"), "not-emitted at auth.Main", "permission set"],
  [main("x?: A | defs;", "model A {}") + ns("model View {}", "com.example.defs"), "not-emitted at A | defs", "defs.View"],
  [`union G { "a", string } ${main('x?: G | "b";')}`, 'not-emitted at G | "b"', "G"],
  [`@token model G {} ${main("x?: G | string;")}`, "not-emitted at G | string"],
  ["@query op main(): void;", "not-emitted at main"],
  ["@permissionSet model Main {}", "not-emitted at Main"],
  [main("x?: did | uri;"), "invalid-union at did | uri", "did", "uri"],
  [main("x?: A.y | B;", "model A { y?: string[] } model B {}"), "invalid-union at A.y | B"],
  [main("", "union U { unknown, never }"), "union-def at U"],
  [main("", "@inline @def model A {}"), "conflicting-decorators at @inline", "@def"],
  [main("", "@inline @external model A {}"), "conflicting-decorators at @inline", "@external"],
  [ns("@subscription op main(): void;"), "invalid-operation at void"],
  [ns("@subscription op main(): float32;"), "unsupported-type at float32"],
  [ns("@procedure op main(parameters: string[]): void;"), "invalid-operation at string[]"],
  [ns("@query @errors(string) op main(): void;"), "invalid-operation at string"],
  [ns("@query op main(x?: org.other.s.Any): void;") + `@external ${ns("model Any is unknown[];", "org.other.s")}`, "invalid-parameter at org.other.s.Any"],
];

test.each(ERRORS)("one error is reported for %s", async (source, expected, ...named) => {
  const result = await build(source);
  const errors = result.problems.filter(({ severity }) => severity === "error");
  expect(summary({ problems: errors })).toEqual([expected]);
  expectToName(errors[0], named);
  expect(result.files.size).toBe(0);
});

// prettier-ignore
const WARNINGS = [
  [ns("model Main {}", "com.example"), "short-nsid at example"],
  [ns('@rec("self") model Main {}'), 'record-key at "self"'],
  [main("x?: {}[];"), "nested-type at {}"],
  [main("x?: string[][];"), "nested-type at string[]"],
  [main("x?: A & B;", AB), "nested-type at A & B"],
  [main("x?: A;", "@token model A {}"), "ref-target at A"],
  [main("x?: A | S;", 'model A {} union S { "a", string }'), "ref-target at A | S"],
  [main("x?: org.other.s.Tags | unknown;") + STUB, "ref-target at org.other.s.Tags | unknown"],
  [ns("@query op main(x?: unknown): void;"), "unknown-parameter at unknown"],
  [main("x?: numeric;"), "numeric-as-integer at numeric"],
  [ns("@query op main(): bytes;"), "missing-encoding at bytes"],
  [main("$type?: string;"), "breaks-codegen at $type"],
  [main("", "model FooURL {} model FooUrl {}"), "breaks-codegen at FooUrl"],
  [main("", '@def("2nd") model Second {}'), "breaks-codegen at Second"],
  [main('@doc("a */ b") x?: string;'), "breaks-codegen at x"],
  [ns("model Main {}", "com.foo.a") + ns("model Main {}", "com.Foo.b"), "breaks-codegen at b"],
  [main('@maxLength(2) x?: "long" | string;'), 'unusable-value at "long" | string'],
  [ns('@query @encoding("text/plain; charset=utf-8") op main(): void;'), 'unusable-value at @encoding("text/plain; charset=utf-8")'],
  [main('@extension("default", "a") x?: "a";'), 'conflicting-keys at @extension("default", "a")'],
  [main('@maxLength(1) @extension("default", "long") x?: string;'), 'kept-invalid at @extension("default", "long")'],
  [main("x?: A;", '@external("not a ref") model A {}'), "kept-invalid at A"],
  [main('@format("email") x?: string;'), 'no-effect at @format("email")', "\"email\"", "at-uri"],
  [main("@maxGraphemes(3) x?: string[];"), "no-effect at @maxGraphemes(3)", "@maxGraphemes", "@maxItems"],
  [main("@maxLength(3) x?: S;", "@def scalar S extends string;"), "no-effect at @maxLength(3)"],
  [main('@minValue(utcDateTime.fromISO("2020-01-01T00:00:00Z")) x?: utcDateTime;'), 'no-effect at @minValue(utcDateTime.fromISO("2020-01-01T00:00:00Z"))'],
  [main("x?: S;", '@pattern("a") scalar S extends string;'), 'no-effect at @pattern("a")'],
  [main('x?: string[] = #["a"];'), 'no-effect at #["a"]'],
  [main("x?: string | null = null;"), "no-effect at null"],
  [main("x?: utcDateTime = utcDateTime.now();"), "no-effect at utcDateTime.now()"],
  [main("@readOnly x?: string;"), "no-effect at @readOnly"],
  [main("x?: 1 | 2 | integer;"), "no-effect at 1 | 2 | integer"],
  [main("@closed x?: A | B;", AB), "no-effect at @closed"],
  [main("x?: U | B;", `@closed @inline union U { A } ${AB}`), "no-effect at U | B"],
  [main("", "@token model A { a?: string }"), "no-effect at a"],
  [ns("@query @errors(E) op main(): void; model E { a?: string }"), "no-effect at a"],
  [ns('@rec("tid") @rec("any") model Main {}'), 'no-effect at @rec("any")'],
  [ns('@inline @extension("a", 1) model B {} model Main extends B {}'), 'no-effect at @extension("a", 1)'],
  [ns('@subscription @encoding("a/b") op main(): unknown | never;'), 'no-effect at @encoding("a/b")'],
  [ns("/** @returns Nothing. */ @query op main(): void;"), "no-effect at main"],
  [ns('@procedure op main(@encoding("a/b") @maxBytes(1) input: bytes): void;'), "no-effect at @maxBytes(1)"],
  [main("/** @pat knows. */ x?: string;"), "no-effect at x", "@pat"],
  [`/** A. */ ${main("")} /** B. */ ${ns("")}`, "no-effect at t"],
  [`model Lost {} ${main("")}`, "no-effect at Lost", "Lost"],
  [`@external("a.b.c") ${ns("", "org.other.s")} ${main("")}`, 'no-effect at "a.b.c"'],
  [`@noMain ${ns("")}`, "no-defs at t"],
  [main('x?: "caf\uFFFD";'), 'not-utf8 at "caf\uFFFD"'],
  [`@noMain ${main("")}`, "no-effect at @noMain"],
  [main('@format("did") x?: S;', "@def scalar S extends string;"), 'no-effect at @format("did")', "@format", "string"],
  [main('@itemsDoc("A.") x?: string;'), 'no-effect at @itemsDoc("A.")', "@itemsDoc", "array"],
  [main('x?: "a" = "a";'), 'no-effect at "a"', "constant"],
  [main('x?: S = "a";', "@def scalar S extends string;"), 'no-effect at "a"', "@default", " S"],
  [main('x?: S = S.of("a");', "scalar S extends string { init of(value: string); }"), 'no-effect at S.of("a")'],
  [main("x?: I;", "@inline model I extends Blob { a?: string }"), "no-effect at a", "blob"],
  [main("x?: int8;"), "no-effect at int8", "@minValue(-128)", "@maxValue(127)"],
  [ns("@procedure op main(input: {} = #{}): void;"), "no-effect at input", "default"],
  [ns('@query @encoding("a/b") op main(): B; @minBytes(1) scalar B extends bytes;'), "no-effect at B", "size"],
  [ns('@query @encoding("a/b") op main(): B; @maxBytes(1) scalar B extends bytes;'), "no-effect at B", "size"],
  [ns('@query @subprotocol("a") op main(): void;'), 'no-effect at @subprotocol("a")'],
  [ns("@query @errors(E<string>) op main(): void; model E<T> { a?: T }"), "no-effect at a"],
  [ns("@query @errors(Gone, defs.Gone) op main(): void; /** A. */ model Gone {}") + ns("/** B. */ model Gone {}", "com.example.defs"), "no-effect at defs.Gone", "Gone"],
  [`@noMain ${ns("model A {} alias Main = A;")}`, "no-effect at Main", "alias"],
  [main("x?: A | B;", '@external("not a ref") model A {} model B {}'), "kept-invalid at A | B"],
  [main("x?: S | never;", "@def scalar S extends string;"), "ref-target at S | never", "string"],
  [main("x?: I | never;", "model I is Blob;"), "ref-target at I | never", "blob"],
  [main("x?: N | A;", "@closed union N { 1, 2 } model A {}"), "ref-target at N | A", "integer"],
  [main("x?: S | A;", '@closed union S { "a" } model A {}'), "ref-target at S | A", "string"],
  [main("x?: S | A;", "union S { boolean } model A {}"), "ref-target at S | A", "boolean"],
  [`@@maxLength(org.a.b.M.y, 1); @external namespace org.a.b { model M { y?: string } } ${main("")}`, "no-effect at @@maxLength(org.a.b.M.y, 1);", "org.a.b.M.y"],
  [ns('@query @errors("Not found") op main(): void;'), 'unusable-name at "Not found"'],
];

test.each(WARNINGS)("one warning is reported for %s", async (source, expected, ...named) => {
  const result = await build(source);
  expect(summary(result)).toEqual([expected]);
  expect(result.problems[0].severity).toBe("warning");
  expectToName(result.problems[0], named);
  expect(result.files.size).toBeGreaterThan(0);
});

test("one run reports every problem, each once, in the order of the source", async () => {
  const result = await build(
    main(
      'a: string; b?: Bad; c?: Bad[]; @maxLength(1) d?: string = "no";',
      "@inline union Bad { 1, 2 }",
    ) + ns("model A {}", "com.example.u"),
  );
  expect(summary(result)).toEqual([
    "missing-required at a",
    'invalid-value at "no"',
    "open-or-closed at Bad",
    "missing-main at u",
  ]);
});

// prettier-ignore
test.each([
  ["an alias called Main beside a real main", ns('@def("main") model A {} model B {} alias Main = A;')],
  ["aliases whose names only contain Main", `@noMain ${ns("model A {} alias Mainly = A; alias Domain = A;")}`],
  ["an alias called Main in an external", main("") + `@external ${ns("model A {} alias Main = A;", "org.other.s")}`],
  ["an augment decorator on a field of an owned lexicon", main("x?: string;", "@@maxLength(Main.x, 1);")],
  ["an augment decorator on an unused helper scalar", main("", "scalar S extends string; @@maxLength(S, 1);")],
  ["unused helpers outside any namespace", `scalar S extends string; @inline model M {} ${main("")}`],
  ["a replacement character in an external", main("") + `@external ${ns('@doc("caf\uFFFD") model Main {}', "org.other.s")}`],
  ["a segment called global after the first", ns("model Main {}", "com.global.t")],
  ["@withoutOmittedProperties, which applies itself", ns('@withoutOmittedProperties("a") model Main { a?: string }')],
  ["a closed union inside an explicitly open one", main("x?: U | unknown;", `@closed @inline union U { A } ${AB}`)],
  ["an external array used as a parameter", ns("@query op main(x?: org.other.s.Tags): void;") + STUB],
])("there is no warning for %s", async (_name, source) => {
  expect(summary(await build(source))).toEqual([]);
});

test("an editor, which runs no emitter, gets the same diagnostics", async () => {
  expect(summary(await build(main("x: string;"), { emit: [] }))).toEqual(["missing-required at x"]);
});

test.each([
  ["no-effect", '@pattern("a") x?: string;'],
  ["nested-type", "x?: {}[];"],
])("#suppress silences %s", async (code, property) => {
  const result = await build(
    main(`#suppress "typespec-lexicon/${code}" "Known."\n${property} y?: numeric;`),
  );
  expect(summary(result)).toEqual(["numeric-as-integer at numeric"]);
});

test("a deprecation that the description already states gets no warning", async () => {
  const { x } = await clean(main('/** Deprecated: use y. */\n#deprecated "Use y."\nx?: string;'));
  expect(x.description).toBe("Deprecated: use y.");
});

test.each([
  ["nest too deep", 120, (next) => `a?: ${next}`],
  ["double at each level", 40, (next) => `a?: ${next}; b?: ${next}`],
])("inline models that %s give one error", async (_, levels, fields) => {
  const models = Array.from({ length: levels }, (_, i) => {
    return `@inline model L${i + 1} { ${i ? fields(`L${i}`) : ""} }`;
  });
  const { problems } = await build(ns(`${models.join("\n")} model Main { x?: L${levels} }`));
  expect(problems.map(({ code }) => code)).toEqual(["too-large"]);
});
