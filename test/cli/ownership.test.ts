import { lstatSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { lexicon, object, project } from "../support/project.js";
import {
  configWith,
  MAIN,
  NOTE,
  noteWith,
  recordNamed,
  source,
  teamProject,
} from "../support/team-project.js";

const LIKE = "lexicons/like.json";
const FILES = {
  [LIKE]: recordNamed("com.example.like"),
  "lexicons/pin.json": recordNamed("org.other.pin"),
};
const WITH_TARGET = "handwritten: [com.example.like]\ngenerate: { postgres: db }";
const tables = (app, folder = "db") =>
  [...new Set(app.read(`${folder}/schema.sql`).match(/(com_example|org_other)_[a-z]+\b/g))].sort();
const BOTH = ["com_example_like", "com_example_note"];
const link = (app, name, target) => (
  app.write({ [name]: "" }),
  app.remove(name),
  symlinkSync(target, app.path(name))
);

describe("symlinks", () => {
  test("a file and a symlink to it count as one lexicon, and writing keeps the symlink", async () => {
    const app = teamProject({ "lexicons/note.json": recordNamed("com.example.note", {}) });
    link(app, NOTE, "../../note.json");
    await app.cli("compile", "--prune");
    expect([lstatSync(app.path(NOTE)).isSymbolicLink(), app.read("lexicons/note.json")]).toEqual([
      true,
      expect.stringContaining("300"),
    ]);
    app.commit();
    for (const args of [
      ["lint"],
      ["scopes"],
      ["breaking", "--against", "HEAD"],
      ["compile", "--check"],
    ])
      expect(await app.cli(...args)).toMatchObject({ status: 0, stderr: "" });
  });

  test("--prune deletes an orphaned file and its symlinks, but nothing outside the folder", async () => {
    const app = teamProject({
      "lexicons/old.json": recordNamed("com.example.old"),
      "far/a.json": recordNamed("com.example.a"),
      "b.json": recordNamed("com.example.b"),
    });
    link(app, "lexicons/alias.json", "old.json");
    link(app, "lexicons/far", "../far");
    link(app, "lexicons/b.json", "../b.json");
    const { stderr } = await app.cli("compile", "--prune");
    expect(app.list("lexicons")).toEqual(["b.json", "com/example/note.json", "far/a.json"]);
    expect(stderr.match(/.*\(no-source\)/g).sort()).toEqual([
      expect.stringMatching(/b\.json.*link/),
      expect.stringMatching(/a\.json.*link/),
    ]);
    expect(app.copies()).toEqual(["1/lexicons/old.json"]);
  });

  test("a stale generated file in a symlinked folder is not removed", async () => {
    const app = teamProject(FILES, "generate: { elixir: ex }");
    await app.cli("compile");
    await app.run("mv", ["ex/com", "far"]);
    link(app, "ex/com", "../far");
    app.remove(LIKE);
    expect((await app.cli("compile")).status).toBe(0);
    expect(app.has("far/example/like.ex")).toBe(true);
  });
});

describe("arguments select lexicons without changing which are owned", () => {
  test("--prune with a wider pattern deletes no vendored or pinned lexicon", async () => {
    const app = teamProject({ ...FILES, "lexicons.json": { lexicons: ["com.example.like"] } });
    expect(await app.cli("compile", "com.example.*", "org.other.*", "--prune")).toMatchObject({
      status: 0,
      stderr: "",
    });
    expect(app.list("lexicons")).toHaveLength(3);
  });

  test("a narrower pattern or another output folder leaves other lexicons, targets and externals unchanged", async () => {
    const app = teamProject({ ...FILES, [MAIN]: noteWith("a?: org.other.pin.Main;") }, WITH_TARGET);
    await app.cli("compile");
    const externals = app.read("typelex/externals.tsp");
    app.replace(MAIN, "a?", "b?");
    for (const args of [["com.example.like"], ["--out", "scratch"]]) {
      expect(await app.cli("compile", ...args)).toMatchObject({
        status: 0,
        stderr: expect.stringMatching(/note: .*\btargets\b/),
      });
      expect([tables(app), app.read("typelex/externals.tsp"), app.read(NOTE)]).toEqual([
        BOTH,
        externals,
        expect.stringContaining('"a"'),
      ]);
    }
    expect(app.read("scratch/com/example/note.json")).toContain("org.other.pin");
    expect((await app.cli("compile", "com.example.*", "--out", "./lexicons")).stdout).toMatch(
      /postgres.*\bdb\b/,
    );
  });

  test("include, or a pattern given for a listed target, adds to the owned lexicons", async () => {
    const app = teamProject(FILES, WITH_TARGET);
    await app.cli("compile");
    await app.cli("generate", "postgres", "org.other.pin");
    await app.cli("generate", "postgres", "org.other.pin", "--out", "only");
    await app.cli("generate", "postgres", "--include", "org.other.*", "--out", "all");
    expect([tables(app), tables(app, "only"), tables(app, "all")]).toEqual([
      [...BOTH, "org_other_pin"],
      ["org_other_pin"],
      [...BOTH, "org_other_pin"],
    ]);

    app.replace(
      "tspconfig.yaml",
      "postgres: db",
      "postgres: { out: db, include: [org.other.pin, org.gone.*] }, markdown: { out: site, include: [org.other.*] }",
    );
    expect((await app.cli("compile")).stderr).toMatch(/^warning: .*postgres.*org.gone.\*.*\n$/);
    expect(tables(app)).toEqual([...BOTH, "org_other_pin"]);
    expect(app.read("site/README.md")).toContain("# com.example");
  });
});

test.each([
  ["handwritten: [com.example.*]", "com.example.note"],
  ["", "org.other.note"],
])(
  "plain tsp compile does not overwrite handwritten or vendored JSON (%j, %s)",
  async (options, id) => {
    const app = teamProject(
      {
        "lexicons/a.json": recordNamed(id),
        [MAIN]: `import "typespec-lexicon"; namespace ${id} { model Main {} } namespace com.example.zed { model Main {} }`,
      },
      options,
    );
    expect(await app.tsp("compile", MAIN)).toMatchObject({
      status: 1,
      output: expect.stringContaining("overwrites-vendored"),
    });
    expect([app.list("lexicons"), app.json("lexicons/a.json")]).toEqual([
      ["a.json"],
      recordNamed(id),
    ]);
  },
);

test("the pattern a.b.c.* also owns the lexicon a.b.c, as long as that has a source", async () => {
  const app = teamProject({ "tspconfig.yaml": configWith("", "com.example.note.*") });
  await app.cli("compile");
  app.commit();
  expect((await app.cli("scopes")).stdout).toContain("repo:com.example.note");
  app.write({ [MAIN]: source("namespace com.example.note.reply { model Main {} }") });
  await app.cli("compile", "--prune");
  expect((await app.cli("scopes")).stdout).not.toContain("repo:");
  app.remove(NOTE);
  expect((await app.cli("breaking", "--against", "HEAD")).status).toBe(1);
});

describe("a broken lexicon", () => {
  const CORRUPTIONS = {
    "a stray comma": (text) => text.replace('"boolean"', '"boolean",'),
    "conflict markers": (text) => `<<<<<<< HEAD\n${text}`,
    "no content": () => "",
    "a malformed def": (text) => text.replace('"boolean"', '"bool"'),
  };
  const data = (name) => ({ [`${name}.json`]: { $type: `com.example.${name}` } });
  const LOOPBACK = ["--dns-server", "127.0.0.1:9", "--plc-url", "http://127.0.0.1:9"];

  test.each(Object.keys(CORRUPTIONS))(
    "an owned lexicon with %s fails the commands that need it, and nothing is deleted",
    async (kind) => {
      const app = teamProject({ ...FILES, ...data("like"), ...data("note") }, WITH_TARGET);
      await app.cli("compile");
      app.commit();
      app.write({
        [LIKE]: CORRUPTIONS[kind](app.read(LIKE)),
        "lexicons/old.json": recordNamed("com.example.old"),
      });
      for (const args of [
        ["generate"],
        ["compile"],
        ["compile", "--prune"],
        ["scopes"],
        ["lint"],
        ["pull", ...LOOPBACK],
        ["sample", "com.example.like"],
        ["validate", "note.json", "like.json"],
        ["validate", "like.json", "--as", "com.example.like"],
        ["breaking", "--against", "HEAD"],
      ]) {
        const { status, output } = await app.cli(...args);
        expect([status, output], args.join(" ")).toEqual([1, expect.stringMatching(/like/)]);
      }
      expect([tables(app), app.has("lexicons/old.json")]).toEqual([BOTH, true]);
      expect(app.read("typelex/externals.tsp")).toContain("com.example.like");
      for (const args of [
        ["sample", "com.example.note"],
        ["validate", "note.json"],
      ])
        expect(await app.cli(...args)).toMatchObject({
          status: 0,
          stderr: expect.stringMatching(/warning: .*like/),
        });
    },
  );

  test("built JSON that was replaced by {} fails the commands that read it, until it is rebuilt", async () => {
    const app = teamProject(FILES, WITH_TARGET);
    await app.cli("compile");
    app.write({
      [NOTE]: "{}",
      "lexicons/com/example/examples/note.json": { $type: "com.example.note" },
    });
    for (const command of ["generate", "scopes", "lint"])
      expect(await app.cli(command)).toMatchObject({
        status: 1,
        output: expect.stringMatching(/example\/note\.json.*\blexicon\b/),
      });
    expect([
      (await app.cli("compile")).status,
      (await app.cli("lint")).status,
      tables(app),
    ]).toEqual([0, 0, BOTH]);
  });

  test("a broken vendored lexicon is only a warning, wherever its file is", async () => {
    const app = teamProject(FILES, WITH_TARGET);
    app.replace("lexicons/pin.json", '"boolean"', '"boolean",');
    for (const args of [["compile"], ["generate"], ["scopes"]])
      expect(await app.cli(...args)).toMatchObject({
        status: 0,
        stderr: expect.stringContaining("pin.json"),
      });
  });

  test("outside a project, a broken lexicon that no other domain refers to is an error", async () => {
    const app = project({
      "lexicons/a.json": recordNamed("com.example.a"),
      "lexicons/b.json": lexicon("com.example.b", { main: { type: "object" } }),
    });
    expect([(await app.cli("generate", "sqlite", "--out", "db")).status, app.has("db")]).toEqual([
      1,
      false,
    ]);
  });

  test("--accept-lint keeps the accepted findings of a broken lexicon", async () => {
    const app = teamProject(
      { [LIKE]: recordNamed("com.example.like", { bad_name: { type: "boolean" } }) },
      "handwritten: [com.example.like]",
    );
    await app.cli("compile", "--accept-lint");
    app.replace(LIKE, '"boolean"', '"bool"');
    for (const command of ["compile", "lint"]) await app.cli(command, "--accept-lint");
    expect(app.read("accepted-lint.json")).toContain("bad_name");
  });
});

describe("import and init", () => {
  const init = (app, ...flags) => app.cli("init", "--no-install", ...flags);

  test.each([
    [
      "\n  # Theirs.\n  - com.example.partner.* # All.\n",
      '\n  # Theirs.\n  - com.example.partner.* # All.\n  - "!com.example.partner.one"\n',
    ],
    [
      "\n  - com.example.a # First.\n  - com.example.partner.one\n  # Last.\n  - com.example.b\n",
      "\n  - com.example.a # First.\n  # Last.\n  - com.example.b\n",
    ],
    ["\n  # Only.\n  - com.example.partner.one\n", " []\n  # Only.\n"],
    [" [com.example.a, com.example.partner.one] # Why.\n", " [com.example.a] # Why.\n"],
  ])(
    "import keeps the other patterns and the comments in the handwritten list %j",
    async (before, after) => {
      const app = teamProject(
        { "lexicons/one.json": recordNamed("com.example.partner.one") },
        `handwritten:${before}ignore: []`,
      );
      await app.cli("import", "lexicons/one.json");
      expect(app.read("tspconfig.yaml")).toBe(configWith(`handwritten:${after}ignore: []`));
      app.replace("typelex/com/example/partner/one.tsp", "a?", "b?");
      expect(await app.cli("compile")).toMatchObject({ status: 0, stderr: "" });
    },
  );

  test("a second init keeps the namespaces in use, and lists newly owned JSON as handwritten", async () => {
    const app = teamProject({
      ...FILES,
      "tspconfig.yaml": configWith("", "com.example.*, net.unused.*"),
    });
    await init(app, "--namespace", "org.other.*");
    expect(app.read("tspconfig.yaml")).toMatch(
      /namespaces: \[com.example.\*, org.other.\*\]\n\s+handwritten:\n\s+- org.other.pin\n/,
    );
  });

  test("a damaged accepted-lint.json stops an import before it writes", async () => {
    const app = teamProject({ ...FILES, "accepted-lint.json": "<<<<<<<" });
    expect([(await app.cli("import")).status, app.list("typelex")]).toEqual([1, ["main.tsp"]]);
  });

  test.each(["12345678901234567891", "0.12345678901234567891", "1e400"])(
    "import fails rather than round the number %s",
    async (number) => {
      const text = JSON.stringify(
        lexicon("com.example.big", { main: object({}, { "x-id": 0, "x-fine": 1 }) }),
      ).replace(":0", `:${number}`);
      const app = teamProject({ "lexicons/big.json": text });
      for (const args of [[], ["lexicons", "--out", "drafts"]])
        expect(await app.cli("import", ...args)).toMatchObject({
          status: 1,
          stderr: expect.stringContaining(`defs.main["x-id"]: ${number}`),
        });
      await app.cli("compile", "--prune");
      expect([app.read("lexicons/big.json"), app.has("drafts"), app.has("typelex/com")]).toEqual([
        text,
        false,
        false,
      ]);
    },
  );

  test("stubs go in a new file if the user wrote stubs.tsp", async () => {
    const mine = "@external\nnamespace org.mine.defs;\nmodel Thing {}\n";
    const app = teamProject({
      "typelex/stubs.tsp": mine,
      "lexicons/a.json": recordNamed("com.example.a", { b: { type: "ref", ref: "org.far.away" } }),
    });
    app.replace(MAIN, "\n", '\nimport "./stubs.tsp";\n');
    await app.cli("import");
    expect(await app.cli("compile")).toMatchObject({ status: 0, stderr: "" });
    expect([app.read("typelex/stubs.tsp"), app.read("typelex/stubs-2.tsp")]).toEqual([
      mine,
      expect.stringContaining("org.far.away"),
    ]);
  });

  test("init ignores node_modules only in a new package, and silently backs up files that it adds to", async () => {
    const [fresh, existing] = [
      project({ ".gitignore": "bin" }),
      project({ "package.json": { name: "app" } }),
    ];
    for (const app of [fresh, existing])
      expect((await init(app, "--namespace", "com.example.*")).stderr).not.toContain("copies");
    expect([fresh.read(".gitignore"), existing.has(".gitignore")]).toEqual([
      "bin\nnode_modules/\n",
      false,
    ]);
    expect([fresh.list(".tsp-lexicon/copies"), existing.list(".tsp-lexicon/copies")]).toEqual([
      ["1/.gitignore"],
      ["1/package.json"],
    ]);
  });

  test.each(["com/example/like.json", "feed/like.json"])(
    "in a monorepo, init reports the lexicons folder that holds %s",
    async (name) => {
      const app = project({ [`packages/schema/lexicons/${name}`]: FILES[LIKE] });
      expect((await init(app, "--namespace", "com.example.*", "--import")).stderr).toMatch(
        /packages\/schema\/lexicons(?!\/)/,
      );
    },
  );
});

describe("checks and backups before writing", () => {
  const TWO = `${noteWith("a?: did;")}namespace com.example.zed { model Main {} }`;
  test.each([
    [
      "a folder is in the way of one file",
      { "lexicons/com/example/zed.json/x.txt": "" },
      /zed\.json.*\bfolder\b/,
    ],
    [
      "a backup cannot be stored",
      { [NOTE]: recordNamed("com.example.note"), ".tsp-lexicon": "a file" },
      /note\.json.*\.tsp-lexicon/,
    ],
  ])("nothing is written if %s", async (_, files, message) => {
    const app = teamProject({ [MAIN]: TWO, ...files });
    const contents = () => app.list("lexicons").map((name) => app.read(`lexicons/${name}`));
    const before = contents();
    expect(await app.cli("compile")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
    expect(contents()).toEqual(before);
  });

  test("import --out --force backs up the files that it overwrites", async () => {
    const app = teamProject({ ...FILES, "drafts/main.tsp": "// mine" });
    expect((await app.cli("import", LIKE, "--out", "drafts", "--force")).stderr).toContain(
      "copies/1/drafts/main.tsp",
    );
    expect(app.read(".tsp-lexicon/copies/1/drafts/main.tsp")).toBe("// mine");
  });
});

test("--prune backs up built JSON whose source was never committed", async () => {
  const app = teamProject();
  const like = "/** Only here. */ namespace com.example.like { model Main {} }";
  app.write({ [MAIN]: app.read(MAIN) + like });
  await app.cli("compile");
  const json = app.read("lexicons/com/example/like.json");
  app.replace(MAIN, like, "");
  await app.cli("compile", "--prune");
  expect(app.has("lexicons/com/example/like.json")).toBe(false);
  expect(app.read(".tsp-lexicon/copies/1/lexicons/com/example/like.json")).toBe(json);
});
