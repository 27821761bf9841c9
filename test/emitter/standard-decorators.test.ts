import { getSourceLocation } from "@typespec/compiler";
import { expect, test } from "vitest";
import { build, clean, HEADER, ns } from "../support/build.js";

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
// These need a setting of their own, go on enums, or change the types themselves, which the emitter then reads.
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

test("this file lists every standard decorator of the compiler", async () => {
  const { program } = await clean(ns("model Main {}"));
  const declared = program
    .getGlobalNamespaceType()
    .namespaces.get("TypeSpec").decoratorDeclarations;
  const names = [...declared.keys()];
  expect(names.filter((name) => !(name in USES) && !ELSEWHERE.test(name))).toEqual([]);
});

/**
 * Returns the decorators that neither change the JSON nor get a diagnostic. Each is tried in its own
 * lexicon, all in one program. An error stops all output, so the unreported ones are compiled again.
 */
async function silentAmong(names, position, plain) {
  const sources = names.map((name) =>
    withDecorator(position, `@${name}${USES[name]}`).replace(
      "com.example.t",
      `com.example.of${name}`,
    ),
  );
  const text = HEADER + sources.join("");
  const { docs, problems } = await build(text);
  const useAt = ({ target }) =>
    names.findLast((_, at) => text.indexOf(sources[at]) <= getSourceLocation(target).pos);
  const reported = new Set(problems.map(useAt));
  const rest = names.filter((name) => !reported.has(name));
  if (rest.length < names.length) return rest.length ? silentAmong(rest, position, plain) : [];
  return names.filter(
    (name) =>
      JSON.stringify({ ...docs[`com.example.of${name}`], id: plain.id }).replaceAll(
        `.of${name}`,
        ".t",
      ) === JSON.stringify(plain),
  );
}

test.each(POSITIONS)(
  "at the %s position, each standard decorator changes the JSON or gets a diagnostic",
  async (position) => {
    const plain = (await clean(withDecorator(position, ""))).docs["com.example.t"];
    // The compiler itself throws on these, before any library runs.
    const names = Object.keys(USES).filter(
      (name) => position !== "union" || !name.endsWith("Items"),
    );
    // @error says what @errors already does, and a model that is only spread has no description.
    expect(await silentAmong(names, position, plain)).toEqual(
      { error: ["error"], base: ["doc"] }[position] ?? [],
    );
  },
);
