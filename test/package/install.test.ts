import { cpSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT } from "../support/build.js";
import { expectCase, LANGUAGE_CASES } from "../support/language-cases.js";
import { outside, usePackedTarball } from "../support/packed.js";
import { lexicon, record } from "../support/project.js";

const NOTE = "lexicons/com/example/note.json";
const packed = usePackedTarball();

async function compileBothWays({ app, run }) {
  await run("tsp-lexicon", "init", "--namespace", "com.example.*", "--no-install");
  await run("tsp", "compile", "typelex/main.tsp", "--warn-as-error");
  expect(app.json(NOTE).defs.main.key).toBe("tid");
  await run("typelex", "compile", "com.example.*", "--check", "--warn-as-error");
}

/** Compiles the language cases with the project's own Node, compiler and copy of the library. */
async function expectLanguageCases({ app, run }) {
  const sources = LANGUAGE_CASES.map(({ source }) => source);
  cpSync(join(ROOT, "test/support/compile-each.js"), app.path("compile-each.mjs"));
  app.write({
    "cases.mjs": `import { writeFileSync } from "node:fs";
      import { compileEach } from "./compile-each.mjs";
      const results = await compileEach(process.cwd(), "typespec-lexicon", ${JSON.stringify(sources)});
      writeFileSync("results.json", JSON.stringify(results));`,
  });
  await run("node", "cases.mjs");
  const results = app.json("results.json");
  LANGUAGE_CASES.forEach((each, index) => expectCase(each, results[index]));
}

test("from an empty folder, npx and the tarball set up a project that builds", async () => {
  const { app, run } = outside();
  await run(
    "npx",
    "--yes",
    `--package=${packed.tarball}`,
    "tsp-lexicon",
    "init",
    "--namespace",
    "com.example.*",
  );
  expect(app.json("package.json").devDependencies["typespec-lexicon"]).toMatch(
    /^file:(\.\/)?typespec-packages\/[^/]*\.tgz$/,
  );
  expect(await run("npm", "run", "build:lexicons")).toContain("1 written");

  const shipped = app.list("node_modules/typespec-lexicon").map((name) => name.split("/")[0]);
  expect([...new Set(shipped)].filter((name) => name !== "node_modules")).toEqual([
    "LICENSE",
    "README.md",
    "bin",
    "dist",
    "lib",
    "package.json",
  ]);
  expect(app.has("node_modules/@atproto")).toBe(false);
});

test("a git URL installs and compiles", async () => {
  const setup = outside({ "package.json": {} });
  await setup.run("npm", "install", "--save-dev", `git+${pathToFileURL(ROOT)}`);
  await compileBothWays(setup);
});

test("installed as @typelex/emitter, the package builds a typelex project unchanged", async () => {
  const { app, run } = outside({
    "package.json": {},
    "tspconfig.yaml": 'emit: ["@typelex/emitter"]',
    "typelex/main.tsp":
      'import "@typelex/emitter";\nimport "./externals.tsp";\nnamespace com.example.note { model Main {} }',
  });
  await run("npm", "install", "--save-dev", `@typelex/emitter@file:${packed.tarball}`);
  await run("typelex", "compile", "com.example.*");
  await run("tsp", "compile", "typelex/main.tsp");
  expect(app.read("tsp-output/@typelex/emitter/com/example/note.json")).toBe(app.read(NOTE));

  // With both names installed, the lint set resolves too.
  await run("typelex", "init", "--namespace", "com.example.*");
  app.write({
    "typelex/main.tsp": app.read("typelex/main.tsp").replace("{}", "{ bad_name?: did }"),
  });
  expect(await run("npm", "run", "build:lexicons")).toContain("camel-case");
});

test.each([
  ["20", "1.11"],
  ["24", "latest"],
])("the commands and the language work on Node %s with compiler %s", async (node, compiler) => {
  const original = lexicon("com.example.old", {
    main: { description: "By @pat.", ...record({ model: { type: "bytes" } }) },
  });
  const setup = outside({ "package.json": {}, "json/old.json": original });
  const { run } = setup;
  await run(
    "npm",
    "install",
    "--save-dev",
    packed.tarball,
    `node@${node}`,
    `@typespec/compiler@${compiler}`,
  );
  expect(await run("node", "--version")).toMatch(`v${node}.`);
  await compileBothWays(setup);
  expect(await run("tsp-lexicon", "import", "json", "--out", "imported")).toContain("same JSON");
  cpSync(setup.app.path("json"), setup.app.path("earlier"), { recursive: true });
  expect(await run("tsp-lexicon", "breaking", "json", "--against", "earlier")).toContain(
    "0 breaks",
  );
  const script =
    'fetch(process.env.PDS_URL + "/oauth/jwks").then((response) => console.log("Status", response.status))';
  expect(
    await run("tsp-lexicon", "dev", "--port", "0", "--samples", "2", "--", "node", "-e", script),
  ).toContain("Status 200");
  // Loads the network libraries.
  expect(await run("tsp-lexicon", "publish", "--help")).toContain("--dry-run");
  if (compiler === "latest") {
    const { app } = setup;
    app.write({
      "tspconfig.yaml": `kind: project\nentrypoint: spec/all.tsp\n${app.read("tspconfig.yaml")}`,
      "spec/all.tsp":
        'import "typespec-lexicon"; namespace com.example.moved { model Main { a?: dateTime } }',
    });
    expect((await setup.attempt("tsp-lexicon", "compile")).stderr).toContain("datetime");
    app.write({ "spec/all.tsp": app.read("spec/all.tsp").replace("dateTime", "datetime") });
    await run("tsp-lexicon", "compile");
    expect([app.has("lexicons/com/example/moved.json"), app.has("spec/externals.tsp")]).toEqual([
      true,
      true,
    ]);
  }
  await expectLanguageCases(setup);
});
