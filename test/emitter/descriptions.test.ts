// How doc comments and their tags become descriptions.
import { expect, test } from "vitest";
import { clean, main, ns } from "../support/build.js";

const doc = (...lines) => `/**\n${lines.map((line) => ` * ${line}\n`).join("")} */`;

// prettier-ignore
test.each([
  ["an empty comment adds no line", "/** One. */ /** */ /** Two. */", "One.\nTwo."],
  ["a tag may touch the comment's start and end", "/**@deprecated*/", "DEPRECATED"],
  ["stars inside a line are kept", "/** Ask @pat: 2 * 3\n is 2 * 3. */", "Ask @pat: 2 * 3\n is 2 * 3."],
  ["a star that starts the first line is kept", "/** * Ask @pat. */", "* Ask @pat."],
  ["inline code does not start a code block", doc("Ask @pat for `a`", "  now."), "Ask @pat for `a`\nnow."],
  ["both reasons for a deprecation are kept", '/** @deprecated Old. */\n#deprecated "Use y."\n', "DEPRECATED: Old. Use y."],
  ["no prefix is added if a later sentence states the deprecation", '/** A tag. (Deprecated.) */\n#deprecated "Use y."\n', "A tag. (Deprecated.)"],
  ["the prefix is added if the text only mentions the word \"deprecated\"", '/** Lists deprecated tags. */\n#deprecated "Use y."\n', "DEPRECATED: Use y.\nLists deprecated tags."],
  ["#suppress is not a deprecation", '#suppress "typespec-lexicon/no-effect" "Known."\n', undefined],
])("%s", async (_name, comment, description) => {
  expect((await clean(main(`${comment} x?: string;`))).x.description).toBe(description);
});

// prettier-ignore
test.each([
  ["a dash after the name is dropped", ns(`${doc("@prop x - From 1 - 5.")} model Main { x?: string }`), "From 1 - 5."],
  ["a dash in the text is kept", ns(`${doc("@prop x From 1 - 5. See a.b")} model Main { x?: string }`), "From 1 - 5. See a.b"],
  ["it may repeat the field's own comment", ns(`${doc("@prop x Same.")} model Main { /** Same. */ x?: string }`), "Same."],
  ["an empty tag keeps the inherited comment", ns(`model A { /** Kept. */ x?: string } ${doc("@prop x")} model Main { ...A }`), "Kept."],
  ["it applies in a model that spreads the field", ns(`model B { /** Generic. */ x?: string } ${doc("@prop x Of A.")} model A { ...B } model Main { ...A }`), "Of A."],
  ["it applies to a reference to the field", main("x?: A.y;", `${doc("@prop y Of y.", "@prop z Of z.")} model A { y?: string; z?: string }`), "Of y."],
])("@prop: %s", async (_name, source, description) => {
  expect((await clean(source)).x.description).toBe(description);
});

test("@param describes a procedure's input and its parameters, each as a whole", async () => {
  const { defs } = await clean(
    ns(
      `${doc("@param input In.", "@param parameters Flags.")} @procedure op main(input: {}, parameters: {}): void;`,
    ),
  );
  expect([defs.main.input.description, defs.main.parameters.description]).toEqual([
    "In.",
    "Flags.",
  ]);
});

test("an inline model used as parameters passes on its comment and extensions", async () => {
  const { defs } = await clean(
    ns(
      '@procedure op main(parameters: P): void; /** Flags. */ @extension("x-a", 1) @inline model P {}',
    ),
  );
  expect(defs.main.parameters).toEqual({
    type: "params",
    description: "Flags.",
    "x-a": 1,
    properties: {},
  });
});

test("a def's comment stays on the def when it is used as parameters", async () => {
  const { defs } = await clean(
    ns("@procedure op main(parameters: P): void; /** A def. */ model P {}"),
  );
  expect([defs.main.parameters.description, defs.p.description]).toEqual([undefined, "A def."]);
});

test("@paramsDoc describes the parameters of a method that has none", async () => {
  const { defs } = await clean(ns('@query @paramsDoc("None.") op main(): void;'));
  expect(defs.main.parameters).toEqual({ type: "params", description: "None.", properties: {} });
});

test.each([
  '@returnsDoc("Out.") @query op main(): {};',
  "/** @return Out. */ @query op main(): {};",
  "/** @returns Out. */ op Base<T>(): T; @query op main is Base<{}>;",
])("the output is described by %s", async (source) => {
  expect((await clean(ns(source))).defs.main.output.description).toBe("Out.");
});

test("a method inherits the comment of the operation that it is made from", async () => {
  const { defs } = await clean(ns("/** Base. */ op Base<T>(): T; @query op main is Base<{}>;"));
  expect(defs.main.description).toBe("Base.");
});

test("a union's description is dropped when more values are added to it", async () => {
  const { x } = await clean(main('x?: U | "b";', '/** Inner. */ @inline union U { "a", string }'));
  expect(x).toEqual({ type: "string", knownValues: ["a", "b"] });
});

test("a scalar's description stays when known values are added to it", async () => {
  const { x } = await clean(main('x?: "a" | Tag;', "/** A tag. */ scalar Tag extends string;"));
  expect(x.description).toBe("A tag.");
});
