import { expect, test } from "vitest";
import { build, clean, ns, summary } from "../support/build.js";

const json = (schema, more = {}) => ({ encoding: "application/json", schema, ...more });
const EMPTY = { type: "object", properties: {} };
const method = async (source) => (await clean(ns(source))).defs.main;

test("a query can have descriptions on its parameters, output, schema and errors", async () => {
  expect(
    await method(`
      /**
       * Finds things by @name.
       * @param q - What to ask @pat for.
       * @returns The things of @pat.
       */
      @query @paramsDoc("All of them.") @schemaDoc("A page.") @errors(Gone, Odd, "Busy")
      op main(@required q: string): {};
      /** No more. */ model Gone {}
      @errorName("not-found") @error model Odd {}`),
  ).toEqual({
    type: "query",
    description: "Finds things by @name.",
    parameters: {
      type: "params",
      description: "All of them.",
      required: ["q"],
      properties: { q: { type: "string", description: "What to ask @pat for." } },
    },
    output: json({ ...EMPTY, description: "A page." }, { description: "The things of @pat." }),
    errors: [{ name: "Gone", description: "No more." }, { name: "not-found" }, { name: "Busy" }],
  });
});

test("a procedure takes its arguments in either order", async () => {
  expect(
    await method(`@procedure op main(/** Flags. */ parameters: Flags, /** In. */ input: A | unknown): A;
      @inline model Flags { dry?: boolean } model A {}`),
  ).toEqual({
    type: "procedure",
    parameters: { type: "params", description: "Flags.", properties: { dry: { type: "boolean" } } },
    input: json({ type: "union", refs: ["#a"] }, { description: "In." }),
    output: json({ type: "ref", ref: "#a" }),
  });
});

// prettier-ignore
test.each([
  ["@query op main(): void;", undefined],
  ["@query op main(): never;", undefined],
  ["@query op main(): unknown;", { encoding: "application/json" }],
  ['@query @encoding("text/csv") op main(): bytes;', { encoding: "text/csv" }],
  ['@query @encoding("*/*") op main(): void;', { encoding: "*/*" }],
  ["@query op main(): Page<string>; model Page<T> {}", json(EMPTY)],
  ["op Base<T>(): T; @query op main is Base<{}>;", json(EMPTY)],
])("`%s` has the output %j", async (source, output) => {
  expect((await method(source)).output).toEqual(output);
});

test("defs are inlined in parameters, which cannot be refs", async () => {
  const { parameters } = await method(`@query op main(a?: Sort, @maxItems(2) b?: Ids): void;
    union Sort { "new", string } @def @minValue(1) scalar Id extends integer; model Ids is Id[];`);
  expect(parameters.properties).toEqual({
    a: { type: "string", knownValues: ["new"] },
    b: { type: "array", maxLength: 2, items: { type: "integer", minimum: 1 } },
  });
});

test("a subscription's return type becomes its message schema", async () => {
  expect(
    await method("/** @returns Events. */ @subscription op main(): A | unknown; model A {}"),
  ).toEqual({
    type: "subscription",
    message: { description: "Events.", schema: { type: "union", refs: ["#a"] } },
  });
});

test("a subscription takes a subprotocol and a description of its schema", async () => {
  expect(
    await method('@subscription @subprotocol("v1") @schemaDoc("Any.") op main(): unknown | never;'),
  ).toEqual({
    type: "subscription",
    subprotocol: "v1",
    message: { schema: { type: "union", description: "Any.", refs: [] } },
  });
});

test("a subprotocol may be given as an extension, as in version 0.1", async () => {
  const source = '@subscription @extension("subprotocol", "v1") op main(): unknown | never;';
  expect((await method(source)).subprotocol).toBe("v1");
});

test("an extension on a procedure's input goes to its body", async () => {
  const { input } = await method('@procedure op main(@extension("x-a", 1) input: {}): void;');
  expect(input).toEqual(json(EMPTY, { "x-a": 1 }));
});

test("an error that is listed by model and by name counts once", async () => {
  const { errors } = await method(
    '@query @errors(Gone, "Gone") op main(): void; /** No more. */ model Gone {}',
  );
  expect(errors).toEqual([{ name: "Gone", description: "No more." }]);
});

test("@errorName can repeat a name on purpose, with a warning", async () => {
  const result = await build(
    ns(
      '@query @errors(Gone, Again) op main(): void; model Gone {} @errorName("Gone") model Again {}',
    ),
  );
  expect(result.defs.main.errors).toEqual([{ name: "Gone" }, { name: "Gone" }]);
  expect(summary(result)).toEqual(["unusable-name at Again"]);
});

test("an error model stays a def if it is a main, a token or marked @def", async () => {
  const { docs } = await clean(
    ns("model Main {} @def model A {} @token model B {} model C {}", "com.example.u") +
      ns("@query @errors(u.Main, u.A, u.B, u.C) op main(): void;"),
  );
  expect(Object.keys(docs["com.example.u"].defs)).toEqual(["main", "a", "b"]);
});

test("an error model is a def only if it is used as a type, directly or indirectly", async () => {
  const { docs } = await clean(
    ns("model First { next?: Second } model Second {} model Unused {}", "com.example.defs") +
      ns("@query @errors(defs.First, defs.Second, defs.Unused) op main(): defs.First;"),
  );
  expect(Object.keys(docs["com.example.defs"].defs)).toEqual(["first", "second"]);
});
