import { expect, test } from "vitest";
import { build, clean, ns } from "../support/build.js";

// A use of each standard decorator that the compiler accepts somewhere.
// prettier-ignore
const USES = {
  summary: '("s")', doc: '("d")', returnsDoc: '("r")', errorsDoc: '("e")', service: "", error: "",
  mediaTypeHint: '("text/plain")', format: '("did")', pattern: '("a")', minLength: "(1)", maxLength: "(9)",
  minItems: "(1)", maxItems: "(9)", minValue: "(1)", maxValue: "(9)", minValueExclusive: "(0)",
  maxValueExclusive: "(9)", secret: "", tag: '("t")', friendlyName: '("F")', key: "",
  encodedName: '("application/json", "y")', discriminated: "", discriminator: '("kind")',
  encode: "(string)", example: '("a")', opExample: "(#{})", offset: "", pageIndex: "", pageSize: "",
  pageItems: "", continuationToken: "", nextLink: "", prevLink: "", firstLink: "", lastLink: "",
  visibility: "(Lifecycle.Read)", invisible: "(Lifecycle)", removeVisibility: "(Lifecycle.Read)",
  parameterVisibility: "(Lifecycle.Read)", returnTypeVisibility: "(Lifecycle.Read)",
};
// These need a setting of their own, go on enums, or change the types in ways that lowering sees.
const ELSEWHERE = /^(list|overload|defaultVisibility|docFromComment|indexer|inspect|with)/;

const SOURCE = `<namespace> namespace com.example.t {
  <op> @procedure @errors(Gone) op main(<input> input: Body, parameters: { <parameter> p?: integer }): Thing;
  <error> model Gone {}
  <inline> @inline model Body { <string> s?: Text; <integer> n?: integer; <array> a?: Tags; <ref> r?: Kind; ...Base }
  <base> @inline model Base {}
  <model> model Thing {}
  <token> @token model Token {}
  <arrayDef> model Tags is string[];
  <scalar> scalar Text extends string;
  <union> union Kind { <variant> a: "a", string }
}`;
const POSITIONS = [...SOURCE.matchAll(/<(\w+)>/g)].map(([, name]) => name);
const withDecorator = (position, text) =>
  SOURCE.replace(/<(\w+)>/g, (_, name) => (name === position ? text : ""));

test("the list covers the compiler's decorators", async () => {
  const { program } = await clean(ns("model Main {}"));
  const declared = program
    .getGlobalNamespaceType()
    .namespaces.get("TypeSpec").decoratorDeclarations;
  const names = [...declared.keys()];
  expect(names.filter((name) => !(name in USES) && !ELSEWHERE.test(name))).toEqual([]);
});

test.each(POSITIONS)(
  "on the %s, each one reaches the JSON or gets a diagnostic",
  async (position) => {
    const plain = JSON.stringify((await clean(withDecorator(position, ""))).docs);
    const silent = [];
    for (const [name, args] of Object.entries(USES)) {
      // The compiler itself throws on these, before any library runs.
      if (position === "union" && name.endsWith("Items")) continue;
      const { docs, problems } = await build(withDecorator(position, `@${name}${args}`));
      if (problems.length === 0 && JSON.stringify(docs) === plain) silent.push(name);
    }
    // @error says what @errors already does, and a model that is only spread has no description.
    expect(silent).toEqual({ error: ["error"], base: ["doc"] }[position] ?? []);
  },
);
