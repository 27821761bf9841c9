import { expect, test } from "vitest";
import { build } from "../support/build.js";
import { compileEach } from "../support/compile-each.js";
import { EDGE_CASES, expectCase, LANGUAGE_CASES } from "../support/language-cases.js";
import { project } from "../support/project.js";

for (const each of [...LANGUAGE_CASES, ...EDGE_CASES]) {
  const outcome = each.codes.length > 0 ? ` (${each.codes[0]})` : "";
  test(each.name + outcome, async () => expectCase(each, await build(each.source)));
}

test("the library gives the same results when it is installed as @typelex/emitter", async () => {
  const app = project({}, ["@typelex/emitter"]);
  const sources = LANGUAGE_CASES.map(({ source }) => source);
  const results = await compileEach(app.dir, "@typelex/emitter", sources);
  expect(results).toHaveLength(sources.length);
  LANGUAGE_CASES.forEach((each, index) => expectCase(each, results[index]));
});
