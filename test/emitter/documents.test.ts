import { expect, test } from "vitest";
import { build, clean, main, ns, summary } from "../support/build.js";

const EMPTY = { type: "object", properties: {} };

test("a record compiles to a complete lexicon document", async () => {
  const { docs } = await clean(
    `/** Notes. */ @revision(2) @extension("x-owner", "us")
     ${ns('/** A note. */ @rec("tid") @schemaDoc("Its fields.") model Main { @required at: datetime }')}`,
  );
  expect(docs["com.example.t"]).toEqual({
    lexicon: 1,
    id: "com.example.t",
    revision: 2,
    description: "Notes.",
    "x-owner": "us",
    defs: {
      main: {
        type: "record",
        description: "A note.",
        key: "tid",
        record: {
          type: "object",
          description: "Its fields.",
          required: ["at"],
          properties: { at: { type: "string", format: "datetime" } },
        },
      },
    },
  });
});

test("main comes first, and the rest in the order written, across blocks", async () => {
  const { defs, docs } = await clean(
    ns('union Z { "a", string } model URLThing {}') +
      `/** Second block. */ ${ns('model Main {} @def("odd-name") model Odd {} @token model A {}')}`,
  );
  expect(Object.keys(defs)).toEqual(["main", "z", "uRLThing", "odd-name", "a"]);
  expect(docs["com.example.t"].description).toBe("Second block.");
});

test("namespace blocks nest inside a file-level namespace", async () => {
  const { docs } = await clean(
    "/** Outer. */ namespace com.example.t; model Main {} /** Inner. */ namespace u { model Main {} }",
  );
  expect(Object.values(docs).map(({ id, description }) => `${id} ${description}`)).toEqual([
    "com.example.t Outer.",
    "com.example.t.u Inner.",
  ]);
});

test("arrays, blobs, scalars and closed unions can be defs", async () => {
  const { defs } = await clean(
    `@noMain ${ns(`@maxItems(3) model Tags is string[];
      model Img is Blob<#["image/*"]>;
      @def @readOnly @default(true) scalar Yes extends boolean;
      @def @maxBytes(4) scalar Key extends bytes;
      @def scalar Link extends cidLink;
      @closed @default(1) union Level { 1, 2 }`)}`,
  );
  expect(defs).toEqual({
    tags: { type: "array", items: { type: "string" }, maxLength: 3 },
    img: { type: "blob", accept: ["image/*"] },
    yes: { type: "boolean", const: true },
    key: { type: "bytes", maxLength: 4 },
    link: { type: "cid-link" },
    level: { type: "integer", enum: [1, 2], default: 1 },
  });
});

test("`is` does not copy @inline, @def or @rec", async () => {
  const { defs } = await clean(
    ns(`@rec("tid") model Main {} model View is Main;
        @inline model Base {} model A is Base;
        @def("first") model B {} model C is B;`),
  );
  expect(defs).toEqual({ main: expect.anything(), view: EMPTY, a: EMPTY, first: EMPTY, c: EMPTY });
});

test("externals are referred to and not emitted", async () => {
  const { docs, defs } = await clean(
    main(
      "a?: org.other.feed.post.Main; b?: org.other.defs.T | string; c?: Strong;",
      '@external("com.atproto.repo.strongRef") model Strong {}',
    ) +
      "@external namespace org.other { namespace feed.post { model Main {} } namespace defs { @token model T {} } }",
  );
  expect(Object.keys(docs)).toEqual(["com.example.t"]);
  expect(defs.main.properties).toEqual({
    a: { type: "ref", ref: "org.other.feed.post" },
    b: { type: "string", knownValues: ["org.other.defs#t"] },
    c: { type: "ref", ref: "com.atproto.repo.strongRef" },
  });
});

test("@external on a single model emits a dangling ref, with a warning", async () => {
  const result = await build(main("x?: Gone;", "@external model Gone {}"));
  expect(summary(result)).toEqual(["dangling-ref at Gone"]);
  expect(result.defs).toEqual({
    main: { type: "object", properties: { x: { type: "ref", ref: "#gone" } } },
  });
});

test("an NSID may be a prefix of another, and a namespace with only helpers emits nothing", async () => {
  const { docs } = await clean(
    "model Shared { a?: string }" +
      ns("model Main { ...Shared }", "com.example.a") +
      ns("model Main {}", "com.example.a.b") +
      ns("scalar Slug extends string;", "com.example.defs"),
  );
  expect(Object.keys(docs)).toEqual(["com.example.a", "com.example.a.b"]);
});

test("@lexiconId sets an NSID that cannot be written as a namespace", async () => {
  const { docs } = await clean(
    `@lexiconId("global.example.t") ${ns("model Main {}", "global_.example.t")}`,
  );
  expect(Object.keys(docs)).toEqual(["global.example.t"]);
});

// prettier-ignore
test.each([
  ["/** Ask @pat.example.com or pat@example.com. */", "Ask @pat.example.com or pat@example.com."],
  ["/** @pat.example.com knows. */", "@pat.example.com knows."],
  ["/** It @returns nothing. */", "It @returns nothing."],
  ["/**\n * One @a.\n *\n * Two \\@b `\\@c`.\n * @see elsewhere\n */", "One @a.\n\nTwo @b `\\@c`."],
  ["/**\r\n * One @a.\r\n * Two.\r\n */", "One @a.\nTwo."],
  ["/**\n * As @a says:\n * ```\n *   @indented\n * ```\n */", "As @a says:\n```\n  @indented\n```"],
  ['/** Comment. */ @doc(" Exact. ")', " Exact. "],
])("the comment %j gives the description %j", async (comment, description) => {
  expect((await clean(main(`${comment} x?: string;`))).x.description).toBe(description);
});
