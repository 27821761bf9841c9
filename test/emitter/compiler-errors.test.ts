// After a compiler error, we still report our own diagnostics, unless that error may have caused them.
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
  ["an error in a field that refers to a valid def is reported", main("a?: Nope; b?: com.example.t.A | string;", "model A {}"), ["invalid-union"]],
  ["a field that refers to a broken def is skipped", main("b?: A | string;", "model A extends Nope {}"), []],
  ["a field that refers to a broken def in another lexicon is skipped", main("b?: u.A | string;") + ns("model Main {} model A extends Nope {}", "com.example.u"), []],
  ["a field that refers to a broken def through an alias is skipped", main("b?: B | string;", "alias B = A; model A extends Nope {}"), []],
  ["in a broken model, only errors that are evident from the field's own syntax are reported", ns(`model Main extends Nope { a: string; ${UNDECIDED} }`), ["missing-required"]],
  ["an unknown decorator suppresses missing-required, since it may be a misspelt @required", main("@requird a: string;"), []],
  ["a bad decorator argument does not suppress missing-required", main("@maxLength(nope) a: string;"), ["missing-required"]],
  ["a broken def suppresses missing-main", ns("model A extends Nope {}"), []],
  ["a broken field does not suppress missing-main", ns("model A { a?: Nope }"), ["missing-main"]],
  ["an invalid NSID is reported even if a def is broken", ns("model Main extends Nope {}", "example.a_b"), ["invalid-nsid"]],
  ["nothing after a syntax error is reported", ns("model A { b?: string c?: string } model Main { a: string }"), []],
  ["before a syntax error, only errors that are evident from the field's own syntax are reported", ns(`model A { a: string; ${UNDECIDED} } model Main { b?: string c?: string }`), ["missing-required"]],
  ["nothing is reported after a failed import", `${HEADER}import "./no-such-file.tsp"; ${main("a: string;")}`, []],
  ["a compiler warning suppresses nothing", main(`a?: Nope; b?: Old | string;`, '#deprecated "Old."\nmodel Old {}'), ["invalid-union"]],
])("%s", async (_name, source, expected) => {
  expect(await ourCodes(source)).toEqual(expected);
});

test("with warn-as-error, warnings are not reported until the compiler's errors are fixed", async () => {
  const source = main("a?: Nope; b?: numeric; c: string;");
  expect(await ourCodes(source, { warningAsError: true })).toEqual(["missing-required"]);
});
