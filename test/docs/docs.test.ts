import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { $lib } from "../../src/library/lib.js";
import { DECORATOR_NAMES } from "../../src/library/library-names.js";
import { $linter } from "../../src/linter/index.js";
import { BUILD_DIAGNOSTICS } from "../../src/workflows/compile/build-diagnostics.js";
import { clean, ns, ROOT } from "../support/build.js";
import { project } from "../support/project.js";
import { LEXICONS } from "../support/sandbox.js";
import { NOTE, teamProject } from "../support/team-project.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  "SECURITY.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const blocks = (text, language) =>
  [...text.matchAll(new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, "g"))].map(([, code]) => code);
const codesIn = (text) => [...text.matchAll(/^\| `([\w-]+)` /gm)].map(([, code]) => code).sort();
const section = (page, title) =>
  read(page)
    .split(/^#+ /m)
    .find((part) => part.startsWith(`${title}\n`));

test.each(PAGES.flatMap((page) => blocks(read(page), "typespec").map((code) => [page, code])))(
  "an example in %s compiles with no warning",
  async (_, code) => {
    expect((await clean(code.replace('import "./externals.tsp";', ""))).files.size).toBeGreaterThan(
      0,
    );
  },
);

test("the README's TypeSpec compiles to the README's JSON", async () => {
  const { docs } = await clean(blocks(read("README.md"), "typespec")[0]);
  expect(Object.values(docs)).toEqual(
    blocks(read("README.md"), "json").map((text) => JSON.parse(text)),
  );
});

test("every decorator and scalar has a hover example that compiles", async () => {
  const library = (read("lib/decorators.tsp") + read("lib/scalars.tsp")).replace(/^ \* ?/gm, "");
  const declared = (pattern) => [...library.matchAll(pattern)].map(([, name]) => name);
  expect(declared(/```\n\/\nextern dec (\w+)/g).sort()).toEqual([...DECORATOR_NAMES].sort());
  expect(declared(/```\n\/\nscalar (\w+)/g)).toHaveLength(12);
  for (const code of blocks(library, "typespec")) {
    expect(
      (await clean(code.includes("namespace") ? code : ns(code))).files.size,
      code,
    ).toBeGreaterThan(0);
  }
});

test("the language page names every decorator", () => {
  expect(
    DECORATOR_NAMES.filter((name) => !new RegExp(`@${name}\\b`).test(read("docs/language.md"))),
  ).toEqual([]);
});

test("the diagnostics page lists every code, under its severity or set", () => {
  const listed = (title) => codesIn(section("docs/diagnostics.md", title));
  const withSeverity = (wanted) =>
    Object.keys($lib.diagnostics)
      .filter((code) => $lib.diagnostics[code].severity === wanted)
      .sort();
  const inSet = (set) =>
    Object.keys($linter.ruleSets[set].enable)
      .map((id) => id.split("/")[1])
      .sort();
  const [recommended, portable] = [inSet("recommended"), inSet("portable")];
  const others = inSet("all").filter((name) => ![...recommended, ...portable].includes(name));
  expect(listed("Portable")).toEqual(portable);
  expect(listed("Errors")).toEqual(withSeverity("error"));
  expect(listed("Warnings")).toEqual(withSeverity("warning"));
  expect(listed("From the compile command")).toEqual(Object.keys(BUILD_DIAGNOSTICS).sort());
  expect(codesIn(read("docs/diagnostics.md"))).toEqual(
    expect.arrayContaining($linter.rules.map(({ name }) => name)),
  );
  expect([listed("Recommended"), listed("Only in `all`")]).toEqual([recommended, others]);
});

test("the commands page has every flag", async () => {
  const app = project();
  for (const [, command] of (await app.cli("--help")).stdout.matchAll(
    /^ {2}([a-z]+) {2,}[A-Z]/gm,
  )) {
    const flags = (await app.cli(command, "--help")).stdout.match(/--[a-z-]+/g);
    expect(flags.filter((flag) => !read("docs/commands.md").includes(`\`${flag}`))).toEqual([]);
  }
});

test.each(PAGES)("the relative links in %s point to existing files and headings", (page) => {
  for (const [, target, anchor] of read(page).matchAll(/\]\((?!https:)([^)#]+)(?:#([^)]+))?\)/g)) {
    const path = join(dirname(page), target);
    expect(existsSync(join(ROOT, path)), path).toBe(true);
    if (!anchor) continue;
    const anchors = read(path)
      .match(/^#+ .*/gm)
      .map((title) =>
        title
          .toLowerCase()
          .replace(/^#+ |[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
    expect(anchors).toContain(anchor);
  }
});

test("the example test on the sandbox page runs", async () => {
  const app = project({ ...LEXICONS, "test.mjs": blocks(read("docs/sandbox.md"), "js")[0] });
  app.link("node_modules/@atproto", `${ROOT}/node_modules/@atproto`);
  expect(await app.run(process.execPath, ["test.mjs"])).toMatchObject({ status: 0, output: "1\n" });
});

test("the documented command for finding a backup works", async () => {
  const app = teamProject({ [NOTE]: "a word that you remember" });
  await app.cli("compile");
  const { stdout } = await app.run("sh", ["-c", blocks(read("docs/files.md"), "sh")[0]]);
  expect(stdout).toBe(`.tsp-lexicon/copies/1/${NOTE}\n`);
});

test.each(["CONTRIBUTING.md", "docs/architecture.md"])("the paths that %s names exist", (page) => {
  const paths = [...read(page).matchAll(/`((?:src|test|lib|scripts|docs)\/[\w./-]*)`/g)].map(
    ([, path]) => path,
  );
  expect(paths.length).toBeGreaterThan(10);
  expect(paths.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});

test("the contributing guide's decorator and lint rule are the real ones", () => {
  const [decorator, rule] = blocks(read("CONTRIBUTING.md"), "ts");
  expect(read("src/emitter/annotations/apply-annotations.ts")).toContain(decorator);
  expect(read("src/checks/style/rules/missing-title.ts")).toBe(rule);
});

test("the contributing guide's target generates a file with its marker", async () => {
  const code = blocks(section("CONTRIBUTING.md", "Adding a target"), "ts")[0];
  const app = project({ "target.ts": code.replaceAll('"../', `"${ROOT}/src/generators/`) });
  const { generateList } = await import(app.path("target.ts"));
  const files = generateList({ chosen: [{ id: "com.example.note" }] });
  expect(files.get("lexicons.txt").split("\n")).toEqual([
    expect.stringContaining("generate list as lexicons.txt"),
    "com.example.note",
    "",
  ]);
});
