import { describe, expect, test } from "vitest";
import { runInProcess } from "../support/in-process.js";
import { fieldsOf, MAIN, NOTE, recordNamed, teamProject } from "../support/team-project.js";

const COPY = `.tsp-lexicon/copies/1/${NOTE}`;
/** Marks a report about a file that the build cannot prove was edited. */
const UNCERTAIN = /\bmay\b/;
const addMood = (app) => app.editJson(NOTE, (note) => (fieldsOf(note).mood = { type: "boolean" }));
async function built(files, options) {
  const app = teamProject(files, options);
  await app.cli("compile");
  app.commit();
  return app;
}
/** Runs `work` in a teammate's clone and pulls the commit. This project's cache is not updated. */
async function pullFrom(app, work) {
  const other = teamProject();
  other.git("init", "-q", "-b", "main");
  other.git("fetch", "-q", app.dir);
  other.git("checkout", "-qf", "FETCH_HEAD");
  await work(other);
  other.commit();
  app.git("pull", "-q", "--no-rebase", "--no-edit", other.dir, "HEAD");
}

describe("a manual edit of built JSON", () => {
  test.each([
    ["that is not committed", addMood],
    ["that is only staged", (app) => (addMood(app), app.git("add", "-A"))],
    ["that a teammate committed", (app) => pullFrom(app, addMood)],
    [
      "that was committed before a fresh clone",
      async (app) => (await pullFrom(app, addMood), app.forget()),
    ],
    [
      "that was committed together with a source change",
      (app) =>
        pullFrom(app, async (other) => {
          other.replace(MAIN, "text?", "@minLength(1) text?");
          await other.cli("compile");
          addMood(other);
        }),
    ],
  ])(
    "an edit %s is reported, backed up, and can be imported into a source that has changed since",
    async (_, edit) => {
      const app = await built();
      await edit(app);
      const edited = app.read(NOTE);
      app.replace(MAIN, "300", "400");
      const { status, stderr } = await app.cli("compile", "--warn-as-error");
      expect([status, app.read(COPY), fieldsOf(app.json(NOTE)).mood]).toEqual([
        0,
        edited,
        undefined,
      ]);
      expect(stderr).toMatch(/properties\.mood.*\{"type":"boolean"\}/);
      expect(stderr).not.toContain("maxLength");
      expect((await app.cli("compile", "--warn-as-error")).stderr).toBe("");
      expect(app.git("status", "--porcelain")).not.toContain(".tsp-lexicon");

      const [, command] = /tsp-lexicon (import .* --force)/.exec(stderr);
      expect((await app.cli(...command.split(" "))).status).toBe(0);
      expect(app.read(MAIN)).toMatch(/@maxLength\(400\).*text\?: string;\n {4}mood\?: boolean;/);
      expect((await app.cli("compile", "--check")).status).toBe(0);
      app.replace(MAIN, "mood", "feeling");
      expect((await app.cli("compile")).stderr).toBe("");
    },
  );

  test("plain tsp compile reports and backs up an edit, without failing under --warn-as-error", async () => {
    const app = await built();
    addMood(app);
    const { status, output } = await app.tsp("compile", MAIN, "--warn-as-error");
    expect([status, app.read(COPY)]).toEqual([0, expect.stringContaining("mood")]);
    expect(output).toMatch(/mood[^]*tsp-lexicon import \S+ --force/);
  });

  test("with no cache and no git history, a difference is reported as a possible edit", async () => {
    const app = teamProject();
    await app.cli("compile");
    app.forget();
    addMood(app);
    const { stderr } = await app.cli("compile");
    expect(stderr).toMatch(UNCERTAIN);
    expect(stderr).toContain("properties.mood");
    expect(app.read(COPY)).toContain("mood");
  });

  test("a file with conflict markers is backed up and rebuilt at the same path", async () => {
    const app = await built();
    const text = `<<<<<<< HEAD\n${app.read(NOTE)}=======\n>>>>>>> theirs\n`;
    app.remove("lexicons");
    app.write({ "lexicons/n.json": text });
    expect(await app.cli("compile")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/n\.json.*conflict/),
    });
    expect([app.list("lexicons"), app.read(".tsp-lexicon/copies/1/lexicons/n.json")]).toEqual([
      ["n.json"],
      text,
    ]);
  });

  test("a commit that reverts only the JSON is reported as an edit", async () => {
    const app = await built();
    await pullFrom(
      app,
      async (other) => (other.replace(MAIN, "300", "500"), await other.cli("compile")),
    );
    await pullFrom(app, (other) => other.replace(NOTE, "500", "300"));
    const { stderr } = await app.cli("compile");
    expect(stderr).not.toMatch(UNCERTAIN);
    expect(stderr).toMatch(/maxLength.*300.*500/);
  });

  test("an imported edit is reported again if the source is reverted", async () => {
    const app = await built();
    addMood(app);
    await app.cli("import", NOTE, "--force");
    await app.cli("compile");
    app.git("checkout", "--", "typelex");
    expect((await app.cli("compile")).stderr).toContain("mood");
    expect(app.read(COPY)).toContain("mood");
  });

  test.each([
    [
      "with a source that does not compile",
      (app) => {
        app.replace(MAIN, "model", "modle");
        app.commit();
        app.replace(MAIN, "modle", "model");
      },
    ],
    [
      "before a shallow clone",
      (app) => (app.commit(), app.write({ ".git/shallow": app.git("rev-parse", "HEAD") })),
    ],
  ])("an edit is reported as only possible if it was committed %s", async (_, commit) => {
    const app = await built();
    addMood(app);
    commit(app);
    app.forget();
    const { stderr } = await app.cli("compile");
    expect(stderr).toMatch(UNCERTAIN);
    expect(stderr).toContain("properties.mood");
  });

  test.each([
    [
      "the other side of a merge conflict",
      async (app) => {
        app.git("switch", "-qc", "theirs");
        addMood(app);
        app.commit();
        app.git("switch", "-q", "main");
        app.replace(MAIN, "text?: string;", "text?: string; mine?: did;");
        await app.cli("compile");
        app.commit();
        expect(() => app.git("merge", "theirs")).toThrow();
        expect((await app.cli("compile", "--check")).output).toMatch(
          /conflict[^]*--check[^]*import --force/,
        );
        app.git("checkout", "--theirs", NOTE);
      },
    ],
    [
      "an edit with no cache or git history",
      async (app) => {
        app.replace(MAIN, "text?: string;", "text?: string; mine?: did;");
        addMood(app);
        app.forget();
        expect((await app.cli("import", "--force")).stderr).toContain(`import ${NOTE} --force`);
      },
    ],
  ])("importing %s keeps newer changes to the source", async (_, prepare) => {
    const app = await built();
    await prepare(app);
    expect((await app.cli("import", NOTE, "--force")).stdout).toMatch(
      /properties\.mood.*\{"type":"boolean"\}/,
    );
    expect(
      app
        .read(MAIN)
        .match(/mine|mood/g)
        .sort(),
    ).toEqual(["mine", "mood"]);
  });

  test("--check suggests either rebuilding or importing, and makes no backup", async () => {
    const app = await built();
    addMood(app);
    const { status, output } = await app.cli("compile", "--check");
    expect([status, app.has(".tsp-lexicon")]).toEqual([1, false]);
    expect(output).toMatch(/edited[^]*mood[^]*--check[^]*import \S+note.json --force/);
  });
});

describe("changes that are not manual edits", () => {
  // For cases that leave content which is not in git and which the tool has no record of writing.
  const BACKED_UP = true;
  const change = (limit) => async (app) => {
    app.replace(MAIN, /\(\d+\)/, `(${limit})`);
    await app.cli("compile");
  };
  test.each([
    ["an earlier build that is not committed", change(5)],
    [
      "reformatting the JSON",
      async (app) => (
        await change(5)(app),
        app.write({ [NOTE]: JSON.stringify(app.json(NOTE), null, "\t") })
      ),
      BACKED_UP,
    ],
    [
      "moving the file",
      async (app) => (await change(5)(app), app.git("mv", NOTE, "lexicons/n.json")),
    ],
    [
      "plain tsp compile",
      async (app) => (app.replace(MAIN, "300", "5"), await app.tsp("compile", MAIN)),
    ],
    ["a pull that changed the same limit", (app) => pullFrom(app, change(5))],
    [
      "a pull of a source that was not built",
      (app) => pullFrom(app, (other) => other.replace(MAIN, "300", "5")),
    ],
    [
      "a pull of a source that was built a commit later",
      (app) =>
        pullFrom(
          app,
          async (other) => (
            other.replace(MAIN, "300", "5"),
            other.commit(),
            await other.cli("compile")
          ),
        ),
    ],
    ["a fresh clone", (app) => app.forget()],
    [
      "a stash",
      async (app) => {
        await change(5)(app);
        app.git("stash", "-q");
        await app.cli("compile");
        app.git("stash", "pop", "-q");
      },
    ],
    [
      "a rebase that merged local output with a teammate's",
      async (app) => {
        app.replace(
          MAIN,
          "text?: string;",
          "text?: string;\n    a?: did;\n    b?: did;\n    c?: did;",
        );
        await app.cli("compile");
        app.commit();
        await change(5)(app);
        app.git("stash", "-q");
        await pullFrom(
          app,
          async (other) => (other.replace(MAIN, "c?", "d?"), await other.cli("compile")),
        );
        app.git("stash", "pop", "-q");
      },
      BACKED_UP,
    ],
    [
      "a pull and npm ci, where git ignores the output",
      async (app) => {
        app.write({ ".gitignore": "node_modules\nlexicons\ndb\n" });
        app.git("rm", "-rq", "--cached", "lexicons", "db");
        app.commit();
        await pullFrom(app, (other) => other.replace(MAIN, "300", "5"));
        app.forget();
      },
      BACKED_UP,
    ],
    [
      "a commit that reformats stale JSON",
      async (app) => {
        for (const limit of ["(5)", "(6)"])
          await pullFrom(app, (other) => other.replace(MAIN, /\(\d+\)/, limit));
        await pullFrom(app, (other) => other.write({ [NOTE]: JSON.stringify(other.json(NOTE)) }));
        app.forget();
      },
    ],
    [
      "a branch switch",
      async (app) => {
        app.git("switch", "-qc", "other");
        await change(5)(app);
        app.commit();
        app.git("switch", "-q", "main");
      },
    ],
    [
      "discarding the output with git checkout",
      async (app) => (await change(5)(app), app.git("checkout", "--", "lexicons", "db")),
    ],
  ])("a source change builds with no warning after %s", async (_, prepare, isBackedUp = false) => {
    const app = await built({}, "generate: { postgres: db }");
    await prepare(app);
    app.replace(MAIN, /\(\d+\)/, "(77)");
    expect(await app.cli("compile")).toMatchObject({ status: 0, stderr: "" });
    expect(app.copies().length > 0).toBe(isBackedUp);
  });

  test.each([false, true])(
    "a source change builds with no warning after init --import (fresh clone: %s)",
    async (isCloned) => {
      const app = teamProject({ "lexicons/a.json": recordNamed("com.example.a") });
      for (const name of ["typelex", "tspconfig.yaml"]) app.remove(name);
      if (isCloned) app.commit();
      await app.cli("init", "--namespace", "com.example.*", "--import", "--no-install");
      if (isCloned) [app.commit, app.forget].forEach((step) => step());
      app.replace("typelex/com/example/a.tsp", "a?", "b?");
      expect((await app.cli("compile")).stderr).toBe("");
      expect(app.copies()).toEqual(isCloned ? [] : ["1/lexicons/a.json"]);
    },
  );

  test("an ordinary source change builds without running git", async () => {
    const app = await built(
      { "spy/git": '#!/bin/sh\ntouch "$0.called"\n' },
      "generate: { postgres: db }",
    );
    await app.run("chmod", ["+x", "spy/git"]);
    app.replace(MAIN, "300", "5");
    const env = { PATH: `${app.path("spy")}:${process.env.PATH}` };
    expect((await runInProcess(app.dir, ["compile"], env)).stdout).toContain("1 written");
    expect(app.has("spy/git.called")).toBe(false);
  });
});

describe("a manual edit of a generated file", () => {
  const SQL = "db/schema.sql";
  test.each([false, true])(
    "the edit is reported and backed up (committed: %s)",
    async (isCommitted) => {
      const app = await built({}, "generate: { postgres: db }");
      app.write({ [SQL]: `${app.read(SQL)}create index mine on com_example_note (text);\n` });
      if (isCommitted) app.commit();
      expect((await app.cli("generate", "--check")).stderr).toMatch(
        /edited.*db\/schema\.sql|db\/schema\.sql.*edited/,
      );
      const { status, stderr } = await app.cli("compile");
      expect([status, app.read(`.tsp-lexicon/copies/1/${SQL}`)]).toEqual([
        0,
        expect.stringContaining("index mine"),
      ]);
      expect(stderr).toMatch(/line \d+: create index mine[^]*copies\/1\/db\/schema.sql/);
    },
  );

  test("in a fresh clone, only the edit is reported, even if the source has also changed", async () => {
    const app = await built({}, "generate: { postgres: db }");
    await pullFrom(app, (other) =>
      other.write({ [SQL]: `${other.read(SQL)}create index mine;\n` }),
    );
    app.forget();
    app.replace(MAIN, "300", "400");
    expect((await app.cli("compile")).stderr.match(/line \d+: .*/g)).toEqual([
      expect.stringContaining("index mine"),
    ]);
  });

  test("edits of a page that is then removed, and of externals.tsp, are backed up", async () => {
    const app = await built(
      { "lexicons/x.json": recordNamed("org.other.x") },
      "generate: { markdown: site }",
    );
    for (const name of ["site/com.example.note.md", "typelex/externals.tsp"])
      app.write({ [name]: `${app.read(name)}// mine\n` });
    app.replace(MAIN, "example.note", "example.memo");
    await app.cli("compile", "--prune");
    expect(app.has("site/com.example.note.md")).toBe(false);
    expect(app.copies()).toEqual(["1/typelex/externals.tsp", "2/site/com.example.note.md"]);
  });
});

describe("JSON that is older than its source", () => {
  const COMMANDS = [
    ["breaking", "--against", "HEAD"],
    ["lint"],
    ["scopes"],
    ["sample", "com.example.note"],
    ["validate", "data.json"],
    ["generate", "markdown", "--out", "site"],
  ];
  test.each([false, true])(
    "every command warns until the project is rebuilt (fresh clone: %s)",
    async (isFresh) => {
      const app = await built({ "data.json": { $type: "com.example.note" } });
      if (isFresh) app.forget();
      app.replace(MAIN, "300", "400");
      for (const args of COMMANDS)
        expect(await app.cli(...args)).toMatchObject({
          status: 0,
          stderr: expect.stringMatching(/main\.tsp.*compile/),
        });
      await app.cli("compile");
      for (const args of COMMANDS) expect((await app.cli(...args)).stderr).toBe("");
    },
  );

  test("pulling a new lexicon or a comment causes no warning, and a vendored change hides none", async () => {
    const app = await built({ "lexicons/x.json": recordNamed("org.other.x") });
    await pullFrom(app, (other) => other.replace(MAIN, "model", "// Why.\n  model"));
    expect((await app.cli("lint")).stderr).toBe("");
    await pullFrom(
      app,
      async (other) => (
        other.replace(MAIN, /$/, "namespace com.example.more { model Main {} }"),
        await other.cli("compile")
      ),
    );
    expect((await app.cli("lint")).stderr).toBe("");

    app.forget();
    app.replace(MAIN, "300", "3");
    app.replace("lexicons/x.json", '"a"', '"b"');
    expect((await app.cli("lint")).stderr).toMatch(/main\.tsp.*compile/);
  });

  test("a branch switch or a stash causes no warning", async () => {
    const app = await built();
    app.git("switch", "-qc", "other");
    app.replace(MAIN, "model", "// Why.\n  model");
    await app.cli("compile", "--no-cache");
    app.commit();
    app.git("switch", "-q", "main");
    await app.cli("compile");
    expect((await app.cli("scopes")).stderr).toBe("");

    app.replace(MAIN, "300", "400");
    await app.cli("compile");
    app.git("stash", "-q");
    expect((await app.cli("scopes")).stderr).toBe("");
  });
});
