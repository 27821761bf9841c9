// Each earlier release is built from git and creates a project, which is then upgraded to this checkout.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { ROOT } from "../support/build.js";
import { cargoIn } from "../support/cargo.js";
import { ALL_DATABASES, rowOf } from "../support/databases.js";
import { exampleIn } from "../support/generated.js";
import { project } from "../support/project.js";
import { quietly } from "../support/round-trips.js";

const [FIRST, SECOND, THIRD] = ["8cffaad", "78f9930", "af79664"];
const missing = [FIRST, SECOND, THIRD].filter(
  (commit) => spawnSync("git", ["cat-file", "-e", commit], { cwd: ROOT }).status !== 0,
);
if (missing.length > 0) {
  throw new Error(
    `The upgrade tests build earlier releases from git, and cannot find the commits ${missing.join(", ")}. ` +
      "In a shallow clone, run `git fetch --unshallow`. A source archive has no history, so use a full clone.",
  );
}

const BOOK = "com.example.bookshelf.book";
const work = mkdtempSync(join(tmpdir(), "releases-"));
afterAll(() => rmSync(work, { recursive: true, force: true }));

const built = new Map();
function release(commit) {
  if (built.has(commit)) return built.get(commit);
  const folder = mkdtempSync(join(work, commit));
  const input = execFileSync("git", ["archive", commit], { cwd: ROOT, maxBuffer: Infinity });
  execFileSync("tar", ["-x"], { cwd: folder, input });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
  execFileSync(process.execPath, ["scripts/build.js"], { cwd: folder });
  return built.set(commit, folder).get(commit);
}

/** A project on an earlier release. `old` runs that release's command, and `upgrade` installs this checkout. */
function projectOf(commit, files = {}) {
  const app = project({ "package.json": { type: "module" }, ...files }, []);
  app.link("node_modules/typespec-lexicon", release(commit));
  app.link("node_modules/@typespec/compiler", join(ROOT, "node_modules/@typespec/compiler"));
  return {
    ...app,
    async old(...args) {
      const { status, output } = await app.run(process.execPath, [
        join(release(commit), "bin/tsp-lexicon.js"),
        ...args,
      ]);
      expect(status, output).toBe(0);
    },
    upgrade() {
      unlinkSync(app.path("node_modules/typespec-lexicon"));
      app.link("node_modules/typespec-lexicon", ROOT);
    },
    async passes(...args) {
      const { status, output } = await app.cli(...args);
      expect(status, output).toBe(0);
      return output;
    },
    snapshot: (folder) =>
      new Map(app.list(folder).map((name) => [name, app.read(`${folder}/${name}`)])),
  };
}

function bookshelfOf(commit) {
  const app = projectOf(commit);
  cpSync(join(release(commit), "examples/bookshelf"), app.dir, { recursive: true });
  return app;
}

describe("after an upgrade", () => {
  test.each([FIRST, SECOND])(
    "a project created by init of %s builds with its own script, and no JSON changes",
    async (commit) => {
      const app = projectOf(commit);
      await app.old("init", "--namespace", "com.example.*", "--no-install");
      const [, ...script] = app
        .json("package.json")
        .scripts["build:lexicons"].replaceAll('"', "")
        .split(" ");
      await app.old(...script);
      const before = app.snapshot("lexicons");
      app.upgrade();
      await app.passes(...script, "--check", "--warn-as-error");
      await app.passes("init", "--no-install");
      await app.passes("compile", "--warn-as-error");
      expect([before.size, app.snapshot("lexicons")]).toEqual([1, before]);
    },
  );

  test.each([FIRST, SECOND])(
    "the bookshelf of %s gives the same JSON, with no warning",
    async (commit) => {
      const app = bookshelfOf(commit);
      const before = app.snapshot("lexicons");
      app.upgrade();
      expect(await app.passes("compile", "com.example.*", "--warn-as-error")).toContain(
        "0 written",
      );
      await app.passes("compile", "com.example.*", "--check", "--warn-as-error");
      expect(app.snapshot("lexicons")).toEqual(before);
    },
  );

  test("a project of the first release needs the two steps in docs/upgrading.md, and builds after them", async () => {
    const config =
      'emit: [typespec-lexicon]\noutput-dir: "{project-root}/out"\nlinter: { extends: [typespec-lexicon/recommended] }\n';
    const app = projectOf(FIRST, {
      "tspconfig.yaml": config,
      "typelex/main.tsp": `import "typespec-lexicon"; namespace com.example.note {
        model Main { state?: "#draft" | string } /** Unseen. */ @token model Draft {} }`,
    });
    const build = ["compile", "com.example.*", "--warn-as-error"];
    await app.old(...build);
    const before = app.snapshot("lexicons");
    app.upgrade();
    expect(await app.cli(...build)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("token-spelling"),
    });
    await app.passes("compile", "com.example.*", "--accept-lint");
    await app.passes(...build);

    rmSync(app.path("lexicons"), { recursive: true });
    expect(await app.passes(...build)).toContain(join("out", "typespec-lexicon"));
    const [, setting] = /`(emitter-output-dir: .*?)`/.exec(
      readFileSync(join(ROOT, "docs/upgrading.md"), "utf8"),
    );
    app.write({ "tspconfig.yaml": `${config}options:\n  typespec-lexicon:\n    ${setting}\n` });
    await app.passes(...build);
    expect(app.snapshot("lexicons")).toEqual(before);
  });

  test("warnings in accepted-lint.json are still accepted", async () => {
    const app = projectOf(SECOND, {
      "lexicons/a.json": { lexicon: 1, id: "com.example.a", defs: { Odd_name: { type: "token" } } },
    });
    await app.old("init", "--namespace", "com.example.*", "--import", "--no-install");
    const before = app.read("accepted-lint.json");
    app.upgrade();
    await app.passes("compile", "--check", "--warn-as-error");
    await app.passes("compile", "--accept-lint");
    expect([before.includes("camel-case"), app.read("accepted-lint.json")]).toEqual([true, before]);
  });

  test("every target can be regenerated, and programs that use the output still compile and run", async () => {
    const app = bookshelfOf(SECOND);
    const others = ["docs", "markdown", "json-schema", "sqlite"].map((target) => [
      "generate",
      target,
      "--out",
      target,
    ]);
    for (const args of others) await app.old(...args);
    const pages = app.list("docs");
    app.upgrade();
    for (const args of [["compile"], ...others]) {
      expect(await app.passes(...args)).not.toContain("was edited");
      await app.passes(...args, "--check");
    }
    expect(app.list("docs")).toEqual(pages);

    await cargoIn(app, "rust-client")("check");
    const example = exampleIn("stack.md", "elixir", release(SECOND));
    const run = (command, ...args) =>
      quietly(app.run(command, args, { env: { LC_ALL: "C.UTF-8" } }));
    await run("elixirc", "-o", "ebin", "generated/elixir");
    expect(
      await run(
        "elixir",
        "-pa",
        "ebin",
        "-e",
        `${example.replace("Lexicons", "Bookshelf")}IO.write(book.title)`,
      ),
    ).toBe("Emma");
  });

  describe.each([SECOND, THIRD])("a database made by %s", (commit) => {
    const book = (number, fields) =>
      rowOf({ $type: BOOK, createdAt: "2025-01-01T00:00:00.000Z", ...fields }, number);

    test.each(ALL_DATABASES)(
      "keeps its rows, its columns and its checks in $name, and can then rename a required field",
      async ({ target, open }) => {
        const [app, database] = [bookshelfOf(commit), await open()];
        const rows = () => database.select("SELECT * FROM com_example_bookshelf_book ORDER BY uri");
        const migrate = async () => {
          await app.passes("generate", target, "--out", "db");
          await database.migrate(app.snapshot("db"));
        };
        await app.old("generate", target, "--out", "db");
        await database.run(app.read("db/schema.sql"));
        await database.insert([book(1, { title: "Emma" })]);
        const before = await rows();
        app.upgrade();
        await migrate();
        await database.insert([book(2, { title: "Persuasion" }), book(3, { title: "" })]);
        expect(await rows()).toMatchObject([before[0], { title: "Persuasion" }]);

        const path = "lexicons/com/example/bookshelf/book.json";
        app.write({ [path]: app.read(path).replaceAll('"title"', '"heading"') });
        await migrate();
        await database.insert([book(4, { heading: "Sanditon" }), book(5, { title: "Old" })]);
        expect(await rows()).toMatchObject([
          { record: before[0].record, heading: null },
          { heading: null },
          { heading: "Sanditon" },
        ]);
        expect((await rows())[0]).not.toHaveProperty("title");
      },
    );
  });
});
