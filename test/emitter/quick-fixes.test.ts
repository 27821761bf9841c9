// Which quick fixes a diagnostic offers. test/editor applies them through the language server.
import { expect, test } from "vitest";
import { build, main, ns } from "../support/build.js";

const extract = (name) => [expect.stringMatching(`model ${name}$`)];

// prettier-ignore
test.each([
  [main("x: string;"), ["Add @required", "Make optional"]],
  [main("@required x?: string;"), ["Remove the ?", "Remove @required"]],
  [main("x?: string;", "@@required(Main.x);"), ["Remove the ?"]],
  [main('x?: "a" | "b";'), ["Add | string"]],
  [main("", 'union U { "a" }'), ["Add | string", "Add @closed"]],
  [main("", "union U { 1, 2 }"), ["Add @closed"]],
  [main("x?: 1 | 2;"), []],
  [main("", "union U { A, unknown } model A {}"), ["Add @inline"]],
  [main("x?: com.example.t;"), [expect.stringContaining("com.example.t.Main")]],
  [ns('@rec("self") model Main {}'), [expect.stringContaining('"literal:self"')]],
  [ns('@rec("not a key") model Main {}'), []],
  [ns('@rec("literal:") model Main {}'), []],
  [main("x?: A;", "@inline model A {}"), ["Remove @inline"]],
  [main("author?: null | {};"), extract("Author")],
  [main("tags?: {}[];"), extract("TagsItem")],
  [main("author?: {};", "model Author {} model author2 {}"), extract("Author3")],
  [main("record?: {};"), extract("Record2")],
  [main("blob?: {};"), extract("Blob2")],
  [main("x?: A & B;", "model A {} model B {}"), []],
  [ns("model Main is Box<string>; model Box<T> { inner?: { value?: T } }"), []],
])("%s offers only the quick fixes that apply", async (source, labels) => {
  const { problems } = await build(source);
  expect(problems).toHaveLength(1);
  // The compiler adds this one to every warning.
  const ours = (problems[0].codefixes ?? []).filter(({ id }) => id !== "suppress");
  expect(ours.map(({ label }) => label)).toEqual(labels);
});
