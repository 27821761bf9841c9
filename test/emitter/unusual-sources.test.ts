// Rare but legal TypeSpec, where a bug would change the JSON or hide a lost constraint.
import { expect, test } from "vitest";
import { build, clean, main, ns, summary } from "../support/build.js";

test.each([
  ['@extension("maxLength", 3) x?: string;', 'invalid-extension at @extension("maxLength", 3)'],
  ['@extension("type", "a") x?: string;', 'invalid-extension at @extension("type", "a")'],
  ['x?: "a${string}";', 'unsupported-type at "a${string}"'],
])("%s is rejected", async (field, expected) => {
  expect(summary(await build(main(field)))).toEqual([expected]);
});

test("@readOnly on a constant gets no warning", async () => {
  expect((await clean(main('@readOnly x?: "a";'))).x).toEqual({ type: "string", const: "a" });
});

test("@errors expands an inline union, even one that includes itself, but not a named one", async () => {
  const method = (union) => ns(`@query @errors(E) op main(): {}; ${union}`);
  expect((await clean(method('@inline union E { "A", E }'))).defs.main.errors).toEqual([
    { name: "A" },
  ]);
  expect(summary(await build(method('union E { "A", string }')))).toEqual([
    "invalid-operation at E",
  ]);
});

test.each(["model Main { a?: did }", "model Main extends B {} model B { a?: did }"])(
  "an external model that declares its fields can be spread: %s",
  async (models) => {
    const { defs } = await clean(
      `${main("...org.other.t.Main")} @external namespace org.other.t { ${models} }`,
    );
    expect(defs.main.properties).toEqual({ a: { type: "string", format: "did" } });
  },
);

test("a @param tag loses its dash and leading stars, and keeps other stars", async () => {
  const comment = "/**\n * Gets it.\n * @param a - First\n *   and * more.\n *and last\n */";
  const { defs } = await clean(ns(`${comment} @query op main(a?: did): {};`));
  expect(defs.main.parameters.properties.a.description).toBe("First\nand * more.\nand last");
});

test.each([
  ["x?: int8;", ["@minValue(-128)", "@maxValue(127)"]],
  ["@minValue(0) x?: int8;", ["@maxValue(127)"]],
  ["x?: did | handle;", ["atIdentifier"]],
  ["x?: did | uri;", []],
  ["x?: plainDate;", ["datetime"]],
  ["x?: float32;", []],
])("the diagnostic for %s suggests %j", async (field, suggestions) => {
  const { problems } = await build(main(field));
  const suggested = problems.map(
    ({ message }) => message.match(/@m\w+\(-?\d+\)|atIdentifier|datetime/g) ?? [],
  );
  expect(suggested).toEqual([suggestions]);
});
