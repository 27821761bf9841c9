// After an error of the compiler's, we report our own problems unless that error may have caused them.
import { expect, test } from "vitest";
import { build, HEADER, main, ns } from "../support/build.js";

async function ourCodes(source, options) {
  const { program } = await build(source, options);
  const codes = program.diagnostics.map(({ code }) => code);
  const ours = codes.filter((code) => code.startsWith("typespec-lexicon/"));
  expect(codes.length).toBeGreaterThan(ours.length);
  return ours.map((code) => code.replace("typespec-lexicon/", ""));
}

const UNDECIDED = 'kind?: "a" | "b";';

// prettier-ignore
test.each([
  ["a warning on another field is reported", main("a?: Nope; b?: numeric;"), ["numeric-as-integer"]],
  ["a field that refers to a sound def is reported", main("a?: Nope; b?: com.example.t.A | string;", "model A {}"), ["invalid-union"]],
  ["a field that refers to a broken def is not", main("b?: A | string;", "model A extends Nope {}"), []],
  ["nor is one that refers to it by its full name", main("b?: u.A | string;") + ns("model Main {} model A extends Nope {}", "com.example.u"), []],
  ["nor one that refers to it through an alias", main("b?: B | string;", "alias B = A; model A extends Nope {}"), []],
  ["in a broken model, only what is plain from the field itself is reported", ns(`model Main extends Nope { a: string; ${UNDECIDED} }`), ["missing-required"]],
  ["a misspelt decorator may be the missing @required", main("@requird a: string;"), []],
  ["a bad argument of a decorator cannot be", main("@maxLength(nope) a: string;"), ["missing-required"]],
  ["a lexicon with a broken def is not said to lack a main", ns("model A extends Nope {}"), []],
  ["a lexicon with only a broken field is", ns("model A { a?: Nope }"), ["missing-main"]],
  ["an invalid NSID is reported even so", ns("model Main extends Nope {}", "example.a_b"), ["invalid-nsid"]],
  ["nothing after a syntax error is reported", ns("model A { b?: string c?: string } model Main { a: string }"), []],
  ["before a syntax error, only what is plain from the field itself is", ns(`model A { a: string; ${UNDECIDED} } model Main { b?: string c?: string }`), ["missing-required"]],
  ["nothing is reported after a failed import", `${HEADER}import "./no-such-file.tsp"; ${main("a: string;")}`, []],
  ["a warning of the compiler's hides nothing", main(`a?: Nope; b?: Old | string;`, '#deprecated "Old."\nmodel Old {}'), ["invalid-union"]],
])("%s", async (_name, source, expected) => {
  expect(await ourCodes(source)).toEqual(expected);
});

test("with warn-as-error, warnings wait until the compiler's errors are fixed", async () => {
  const source = main("a?: Nope; b?: numeric; c: string;");
  expect(await ourCodes(source, { warningAsError: true })).toEqual(["missing-required"]);
});
