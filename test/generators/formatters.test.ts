import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { trialSets } from "../support/generated.js";
import { lexicon, project, record } from "../support/project.js";

const bin = (path) => fileURLToPath(new URL(path, import.meta.url));
const PRETTIER = [bin("../../node_modules/prettier/bin/prettier.cjs"), "--log-level", "warn"];
const BIOME = bin("node_modules/@biomejs/biome/bin/biome");
const FORMATTERS = {
  Prettier: [...PRETTIER, "--write", "."],
  "Prettier with tabs": [
    ...PRETTIER,
    "--write",
    "--use-tabs",
    "--no-semi",
    "--single-quote",
    "--print-width",
    "120",
    ".",
  ],
  Biome: [BIOME, "format", "--write", "."],
};
const TARGETS = ["docs", "markdown", "json-schema", "openapi", "postgres"];

async function format(app, args) {
  const { status, output } = await app.run(process.execPath, args);
  expect([status, status && output]).toEqual([0, 0]);
}

async function expectUpToDate({ documents }, targets, formatters) {
  const app = project(
    Object.fromEntries(documents.map((each) => [`lexicons/${each.id}.json`, each])),
    [],
  );
  const generate = (target, ...args) =>
    app.cli("generate", target, "--out", `out/${target}`, ...args);
  for (const target of targets) await generate(target);
  for (const args of formatters) {
    await format(app, [...args.slice(0, -1), "out"]);
    for (const target of targets) {
      const { status, stdout } = await generate(target, "--check");
      expect([status, status && stdout], args.join(" ")).toEqual([0, 0]);
    }
  }
}

test("generate --check passes for every target after each formatter has run", () =>
  expectUpToDate(trialSets()[0][1], TARGETS, Object.values(FORMATTERS)));

// Only Markdown is compared by its meaning, which depends on the lexicons' text, so it is tried on more sets.
test.each(trialSets().filter(([name]) => name !== "official"))(
  "generate --check passes for the Markdown of %s after Prettier has run",
  (_, set) => expectUpToDate(set, ["markdown"], [FORMATTERS.Prettier]),
);

test.each(Object.entries(FORMATTERS))(
  "after %s has run, real changes are still detected, and formatting is not reported as a manual edit",
  async (_, args) => {
    const post = (minimum) =>
      lexicon("com.example.post", {
        main: record({ a: { type: "integer", minimum }, Odd_name: { type: "string" } }),
      });
    const app = project({
      "lexicons/post.json": post(5),
      "tspconfig.yaml":
        "options: { typespec-lexicon: { generate: { markdown: md, openapi: api } } }",
    });
    await app.cli("init", "com.example.*", "--import", "--no-install");
    await format(app, [...PRETTIER, "--check", "accepted-lint.json"]);
    await app.cli("compile");
    await format(app, args);
    const accepted = app.read("accepted-lint.json");
    expect((await app.cli("compile", "--check", "--warn-as-error")).status).toBe(0);

    const source = "typelex/com/example/post.tsp";
    app.write({ [source]: app.read(source).replace("(5)", "(-5)").replace("Odd_name", "Odder") });
    expect((await app.cli("compile", "--accept-lint")).output).not.toMatch(/edited|copy/);
    expect(app.read("md/com.example.post.md")).toContain("-5");
    expect(app.read("accepted-lint.json").split("\n")[1]).toBe(accepted.split("\n")[1]);
    app.write({ "md/com.example.post.md": app.read("md/com.example.post.md").replace("-5", "5") });
    expect((await app.cli("generate", "--check")).status).toBe(1);
  },
);
