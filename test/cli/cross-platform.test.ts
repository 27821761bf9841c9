// What Windows users type and commit, as far as Linux can show it. test/windows has the rest.
import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { removeSingleQuotes } from "../../src/cli/single-quotes.js";
import { quoteForShell } from "../../src/common/shell-quote.js";
import {
  configWith,
  MAIN,
  NOTE,
  noteWith,
  recordNamed,
  teamProject,
} from "../support/team-project.js";

test("a backslash in a configured path is a separator", async () => {
  const options = configWith("generate: { markdown: 'gen\\md' }").replace(
    '"{project-root}/lexicons"',
    "'{project-root}\\data\\json'",
  );
  const app = teamProject({ "tspconfig.yaml": options });
  expect((await app.cli("compile")).status).toBe(0);
  expect([app.list("data"), app.has("gen/md/README.md")]).toEqual([
    ["json/com/example/note.json"],
    true,
  ]);
});

test.each([
  ["aux", true],
  ["Con.post", true],
  ["lpt1", true],
  ["auxiliary", false],
  ["com", false],
])("com.example.%s gets a note about Windows: %s", async (name, isReserved) => {
  const app = teamProject({ [MAIN]: noteWith("").replace(".note", `.${name}`) });
  const { status, stderr } = await app.cli("compile", "--warn-as-error");
  expect([status, /^note: .*Windows/.test(stderr)]).toEqual([0, isReserved]);
});

test.each([
  ["data/*.json", 2],
  ["data/?.json", 1],
  ["**/*.json", 3],
  ["d*/(x)/*", 1],
])("the wildcard %s matches %i files", async (pattern, count) => {
  const note = { $type: "com.example.note" };
  const app = teamProject({ [NOTE]: recordNamed("com.example.note") });
  for (const name of ["a", "bb", ".hidden", "(x)/c"]) app.write({ [`in/data/${name}.json`]: note });
  const { stdout } = await app.cliIn("in", "validate", pattern, "--json");
  expect(JSON.parse(stdout).valid).toBe(count);
});

test("a wildcard in a flag for one folder must match only one", async () => {
  const app = teamProject({
    "a1/note.json": recordNamed("com.example.note"),
    "b1/x": "",
    "b2/x": "",
  });
  expect((await app.cli("scopes", "--lexicons", "a*")).stdout).toContain("com.example.note");
  expect((await app.cli("scopes", "--lexicons", "b*")).status).toBe(2);
});

test.each([
  [
    ["'a.b.*'", "--out='x'"],
    ["a.b.*", "--out=x"],
  ],
  [
    ["--title", "'My", "own", "API'", "x"],
    ["--title", "My own API", "x"],
  ],
  [["''"], [""]],
  [
    ["lint", "--", "'a.b.*'"],
    ["lint", "--", "a.b.*"],
  ],
  [["'A", "--", "B'"], ["A -- B"]],
  [
    ["'Foo' and 'Bar'", "'90s API", "'a.b.*'"],
    ["'Foo' and 'Bar'", "'90s API", "a.b.*"],
  ],
  [
    ["--title", "'Tis", "--out", "users'"],
    ["--title", "'Tis", "--out", "users'"],
  ],
  [
    ["dev", "--", "echo", "'a'"],
    ["dev", "--", "echo", "'a'"],
  ],
])("the arguments %j are read as %j", (args, expected) => {
  expect(removeSingleQuotes(args)).toEqual(expected);
});

test("a quoted argument reaches a command unchanged", () => {
  const texts = fc.sample(fc.string({ unit: fc.constantFrom(..."a #*'\"$`!\\,&(~=%") }), {
    seed: 1,
    numRuns: 300,
  });
  const script = `printf '%s\\n' ${texts.map((text) => quoteForShell(text)).join(" ")}`;
  expect(execFileSync("sh", ["-c", script], { encoding: "utf8" }).split("\n").slice(0, -1)).toEqual(
    texts,
  );
});

test("an --accept id is printed in quotes, since zsh can read # as a wildcard", async () => {
  const app = teamProject({
    "old/note.json": recordNamed("com.example.note"),
    [NOTE]: recordNamed("com.example.note", { a: { type: "string" } }),
  });
  const [, id] = /--accept "(.*#.*)"/.exec((await app.cli("breaking", "--against", "old")).stdout);
  expect((await app.cli("breaking", "--against", "old", "--accept", id)).status).toBe(0);
});

test.each([MAIN, "typelex/part.tsp"])("%s is named if it is in UTF-16", async (path) => {
  const app = teamProject({
    [MAIN]: `import "./part.tsp";\n${noteWith("")}`,
    "typelex/part.tsp": "",
  });
  app.write({ [path]: Buffer.from(`\ufeff${app.read(path)}`, "utf16le") });
  const { status, stderr } = await app.cli("compile");
  expect([status, stderr]).toEqual([1, expect.stringMatching(`${path}.*UTF-16`)]);
});

test("an import in the wrong case is shown with the right spelling", async () => {
  const app = teamProject({
    [MAIN]: `import "./Parts/A.tsp";\n${noteWith("")}`,
    "typelex/parts/a.tsp": "",
  });
  expect((await app.cli("compile")).stderr).toMatch(/"\.\/parts\/a\.tsp".*import-case/);
});

test("a second configuration of any shape is named when it hides the namespaces", async () => {
  const app = teamProject({ "typelex/tspconfig.yaml": "emit: [typespec-lexicon]" });
  expect((await app.cli("compile")).stderr).toContain("typelex/tspconfig.yaml");
});
