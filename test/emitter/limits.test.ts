// Limits, defaults and constants, and which one wins where there are several.
import { expect, test } from "vitest";
import { build, clean, HEADER, main, summary } from "../support/build.js";

const OTHER_LIBRARY = `${HEADER}import "./test/emitter/other-library/main.tsp";\n`;

test.each([
  ["@minValue(1.5) @maxValue(7.5)", 2, 7],
  ["@minValue(-7.5) @maxValue(-1.5)", -7, -2],
  ["@minValueExclusive(1.5) @maxValueExclusive(7.5)", 2, 7],
  ["@minValueExclusive(-7.5) @maxValueExclusive(-1.5)", -7, -2],
])("%s allows the integers from %i to %i", async (limits, minimum, maximum) => {
  const { x } = await build(main(`${limits} x?: numeric;`));
  expect(x).toEqual({ type: "integer", minimum, maximum });
});

test("a scalar overrides the limits, format, default and description of the scalar it extends", async () => {
  const { x } = await clean(
    main(
      "x?: Child;",
      `/** Parent. */ @format("uri") @default("a:parent") @minLength(1) @maxLength(90) scalar Parent extends string;
       /** Child. */ @format("did") @default("did:web:a.test") @maxLength(50) scalar Child extends Parent;`,
    ),
  );
  expect(x).toEqual({
    type: "string",
    description: "Child.",
    format: "did",
    default: "did:web:a.test",
    minLength: 1,
    maxLength: 50,
  });
});

test("a scalar's own @maxGraphemes overrides an inherited one", async () => {
  const scalars =
    "@maxGraphemes(9) scalar Parent extends string; @maxGraphemes(4) scalar Child extends Parent;";
  expect((await clean(main("x?: Child;", scalars))).x.maxGraphemes).toBe(4);
});

test("an array overrides the limit of the array it is made from, with no warning", async () => {
  const arrays =
    "@inline @maxItems(9) model Many is string[]; @inline @maxItems(2) model Few is Many;";
  expect((await clean(main("x?: Few;", arrays))).x.maxLength).toBe(2);
});

// prettier-ignore
test.each([
  ['x?: Blob<#["a/b"], size>', "const size = 7;", { type: "blob", accept: ["a/b"], maxSize: 7 }],
  ['@readOnly x?: "a" = "a"', "", { type: "string", const: "a" }],
  ["x?: U", "@closed @inline union U { true, boolean }", { type: "boolean", const: true }],
  ["x?: U", "@inline union U { true }", { type: "boolean", const: true }],
  ["x?: true | boolean", "", { type: "boolean" }],
  ["x?: U.a", '@inline union U { a: "one", string }', { type: "string", const: "one" }],
  ["x?: U", "@closed @inline union U { 1, 2, uint8 }", { type: "integer", enum: [1, 2] }],
  ["@readOnly x?: uint8 = 1", "", { type: "integer", const: 1 }],
  ["@minValue(-128) @maxValue(127) x?: int8", "", { type: "integer", minimum: -128, maximum: 127 }],
  ["@minValue(0) x?: uint64", "", { type: "integer", minimum: 0 }],
])("`%s` gets the expected limits or constant, given %j", async (property, rest, expected) => {
  expect((await clean(main(`${property};`, rest))).x).toEqual(expected);
});

test("a limit or description set by another library's decorator is emitted", async () => {
  const { x } = await build(OTHER_LIBRARY + main("@Other.slug @minLength(1) x?: string;"));
  expect(x).toEqual({ type: "string", description: "A slug.", minLength: 1, maxLength: 30 });
});

test("another library's decorator is not mistaken for ours of the same name", async () => {
  const result = await build(OTHER_LIBRARY + main("@Other.maxGraphemes(3) x?: string;"));
  expect(result.x).toEqual({ type: "string" });
  expect(summary(result)).toEqual(["no-effect at @Other.maxGraphemes(3)"]);
});
