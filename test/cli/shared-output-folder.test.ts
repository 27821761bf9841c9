import { renameSync } from "node:fs";
import { expect, test } from "vitest";
import { configWith, recordNamed, teamProject } from "../support/team-project.js";

const SCHEMA = "db/schema.sql";

/** Two workspace members, each with its own node_modules, as under pnpm. */
function monorepo(optionsFor = (out) => `generate: { postgres: ${out} }`) {
  const member = (folder, name, out) => ({
    [`${folder}/tspconfig.yaml`]: configWith(optionsFor(out), `com.${name}.*`),
    [`${folder}/lexicons/a.json`]: recordNamed(`com.${name}.note`),
    [`${folder}/node_modules/.keep`]: "",
  });
  const app = teamProject({
    ...member("apps/aa", "aa", "../../db"),
    ...member("libs/deep/bb", "bb", "../../../db"),
  });
  for (const name of ["typelex", "tspconfig.yaml"]) app.remove(name);
  return app;
}

async function expectRejected(app, ...args) {
  const before = app.read(SCHEMA);
  const { status, stderr } = await app.cliIn("libs/deep/bb", "generate", ...args);
  expect([status, app.read(SCHEMA)]).toEqual([1, before]);
  expect(stderr).toContain("apps/aa");
}

test("a second project cannot generate into the same folder, and the first still can", async () => {
  const app = monorepo();
  await app.cliIn("apps/aa", "generate");
  await expectRejected(app);
  app.write({ "apps/aa/lexicons/b.json": recordNamed("com.aa.like") });
  expect((await app.cliIn("apps/aa", "generate")).status).toBe(0);
  expect(app.read(SCHEMA)).toContain("com_aa_like");
});

test("a second project is also rejected in a fresh clone", async () => {
  const app = monorepo();
  await app.cliIn("apps/aa", "generate");
  app.commit();
  app.forget();
  await expectRejected(app);
});

test("when both projects use --out, the second is rejected until the output is deleted", async () => {
  const app = monorepo(() => "");
  const flags = ["postgres", "--out", app.path("db")];
  await app.cliIn("apps/aa", "generate", ...flags);
  await expectRejected(app, ...flags);
  app.remove("db");
  expect((await app.cliIn("libs/deep/bb", "generate", ...flags)).status).toBe(0);
});

test("two projects may generate different targets into one folder", async () => {
  const app = monorepo(() => "");
  await app.cliIn("apps/aa", "generate", "postgres", "--out", app.path("db"));
  const second = await app.cliIn("libs/deep/bb", "generate", "markdown", "--out", app.path("db"));
  expect([second.status, app.read(SCHEMA)]).toEqual([0, expect.stringContaining("com_aa_note")]);
});

test("a project takes the folder over once the other has stopped listing it", async () => {
  const app = monorepo();
  await app.cliIn("apps/aa", "generate");
  app.replace("apps/aa/tspconfig.yaml", "../../db", "db");
  expect((await app.cliIn("libs/deep/bb", "generate")).status).toBe(0);
  expect(app.read(SCHEMA)).toContain("com_bb_note");
});

test.each([[[]], [["postgres", "--out", "../../other"]]])(
  "a project that is moved and changes its namespace keeps its folder (%j)",
  async (flags) => {
    const app = monorepo();
    app.remove("libs");
    await app.cliIn("apps/aa", "generate", ...flags);
    app.commit();
    renameSync(app.path("apps/aa"), app.path("apps/cc"));
    for (const name of ["tspconfig.yaml", "lexicons/a.json"])
      app.replace(`apps/cc/${name}`, "com.aa", "org.cc");
    expect((await app.cliIn("apps/cc", "generate", ...flags)).status).toBe(0);
    expect(app.read(flags.length ? "other/schema.sql" : SCHEMA)).toContain("org_cc_note");
  },
);

test("a project that is moved up a folder keeps its output", async () => {
  const app = monorepo();
  app.remove("libs");
  await app.cliIn("apps/aa", "generate");
  for (const name of ["tspconfig.yaml", "lexicons"])
    renameSync(app.path(`apps/aa/${name}`), app.path(name));
  app.remove("apps");
  app.replace("tspconfig.yaml", "../../db", "db");
  app.write({ "lexicons/b.json": recordNamed("com.aa.like") });
  expect((await app.cli("generate")).status).toBe(0);
  expect(app.read(SCHEMA)).toContain("com_aa_like");
});

test.each(["postgres", "sqlite", "markdown", "docs", "json-schema", "openapi", "rust", "elixir"])(
  "with no cache and no listed target, only the project that generated %s may replace it",
  async (target) => {
    const app = monorepo(() => "");
    const generate = (folder) => app.cliIn(folder, "generate", target, "--out", app.path("db"));
    await generate("apps/aa");
    const before = app.list("db").map((name) => app.read(`db/${name}`));
    app.forget();
    app.remove("apps/aa/node_modules/.cache");
    expect((await generate("libs/deep/bb")).status).toBe(1);
    expect(app.list("db").map((name) => app.read(`db/${name}`))).toEqual(before);
    app.write({ "apps/aa/lexicons/b.json": recordNamed("com.aa.like") });
    expect((await generate("apps/aa")).status).toBe(0);
  },
);

test("a project that changes its namespace in a fresh clone keeps its folder", async () => {
  const app = monorepo();
  app.remove("libs");
  await app.cliIn("apps/aa", "generate");
  app.commit();
  app.forget();
  app.remove("apps/aa/node_modules/.cache");
  for (const name of ["tspconfig.yaml", "lexicons/a.json"])
    app.replace(`apps/aa/${name}`, "com.aa", "org.cc");
  expect((await app.cliIn("apps/aa", "generate")).status).toBe(0);
  expect(app.read(SCHEMA)).toContain("org_cc_note");
});
