import { expect, test } from "vitest";
import { RULE_SETS } from "../../src/checks/style/rule-sets.js";
import { cleanSets, samplesOf } from "../support/clean-documents.js";
import { outside } from "../support/packed.js";
import { checkAndEmit } from "../support/typescript.js";

const VALIDATE_SCRIPT = `
import { safeParse } from "@atcute/lexicons";
import { readFileSync } from "node:fs";
let checked = 0;
for (const { file, part, values } of JSON.parse(readFileSync("data.json", "utf8"))) {
  const { mainSchema: main } = await import(file);
  const schema = part ? (main[part]?.schema ?? main[part]) : main;
  for (const value of schema?.["~run"] ? values : []) {
    if (part === "params" && Object.values(value).some((each) => each.length === 0 && each !== "")) continue;
    const result = safeParse(schema, value);
    checked++;
    if (!result.ok) console.log(file, result.message, JSON.stringify(value));
  }
}
console.log(checked > 50 ? "done" : "only " + checked);`;

// atcute's generator needs Node 24, which this test installs.
test("lexicons that pass the portable lint set give atcute code that type-checks and accepts valid data", async () => {
  const sets = cleanSets(40, RULE_SETS.portable);
  const { app, run, attempt } = outside({
    "package.json": { type: "module" },
    "judge.js": VALIDATE_SCRIPT,
  });
  await run("npm", "install", "node@24", "@atcute/lex-cli@3.3.0", "@atcute/lexicons");

  const failures = [];
  for (const [index, documents] of sets.entries()) {
    const generate = { files: ["json/*.json"], outdir: "ts/" };
    app.write({ [`${index}/lex.config.js`]: `export default ${JSON.stringify({ generate })}` });
    app.write(Object.fromEntries(documents.map((each) => [`${index}/json/${each.id}.json`, each])));
    const { status, output } = await attempt("lex-cli", "generate", "-c", `${index}/lex.config.js`);
    if (status !== 0) failures.push(`${index}: ${output.slice(0, 300)}`);
  }
  const options = { rewriteRelativeImportExtensions: true, allowImportingTsExtensions: true };
  const files = sets.flatMap((_, index) =>
    app.list(`${index}/ts`).map((name) => app.path(`${index}/ts/${name}`)),
  );
  expect([...failures, ...checkAndEmit(files, options)]).toEqual([]);

  const data = sets.flatMap((documents, index) =>
    samplesOf(documents, 12)
      .filter(({ ref }) => !ref.includes("#"))
      .map((subject) => ({
        ...subject,
        file: `./${index}/ts/types/${subject.ref.replaceAll(".", "/")}.js`,
      })),
  );
  app.write({ "data.json": data });
  expect(await run("node", "judge.js")).toBe("done\n");
});
