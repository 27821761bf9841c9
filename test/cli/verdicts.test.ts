import { existsSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CLI, lexicon, object, project } from "../support/project.js";
import {
  configWith,
  MAIN,
  NOTE,
  noteWith,
  recordNamed,
  source,
  teamProject,
} from "../support/team-project.js";

const ref = (target) => ({ type: "ref", ref: target });
const codesOf = async (app, ...args) =>
  JSON.parse((await app.cli("lint", "--json", ...args)).stdout).findings.map(({ code }) => code);
const OWN = { "lexicons/com/example/a.json": recordNamed("com.example.a") };

test("validate gives its verdict after its reader has gone", async () => {
  const app = project({ ...OWN, "a.jsonl": "{}\n".repeat(20_000) });
  const script = '"$@" | head -1; exit "${PIPESTATUS[0]}"';
  const args = ["-c", script, "-", process.execPath, CLI, "validate", "a.jsonl"];
  const { status, stderr } = await app.run("bash", args);
  // A busy machine gets progress lines.
  expect([status, stderr.replace(/^a\.jsonl: [\d,]+ values.*\n/gm, "")]).toEqual([1, ""]);
});

test("breaking compares with a folder that only hides the judged one", async () => {
  const app = project({ ...OWN, ".branch/lexicons/b.json": recordNamed("com.example.b") });
  expect((await app.cli("breaking", ".branch/lexicons", "--against", ".")).status).toBe(1);
});

test.each([
  [
    { clientId: "https://app.example.com/a.json" },
    /client_id is missing[^]*Did you mean client_id/,
  ],
  [
    { client_id: "http://localhost?scope=atproto%20repo:a.*" },
    /client_id has the scope "repo:a.\*"/,
  ],
])("scopes --check fails on %j", async (rest, words) => {
  const app = project({ "client.json": { scope: "atproto", ...rest } });
  expect(await app.cli("scopes", "--check", "client.json")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(words),
  });
});

describe("lint", () => {
  test("with no project blames a missing lexicon on nobody, if two domains may be the user's", async () => {
    const app = project({
      ...OWN,
      "lexicons/org/other/x.json": recordNamed("org.other.x", { a: ref("org.other.y") }),
    });
    expect(await codesOf(app, "--disable", "recommended")).toEqual([]);
  });

  test("refuses a rule set with a key that the compiler refuses", async () => {
    const app = teamProject({
      ...OWN,
      "rules.yaml": "linter: {}",
      "tspconfig.yaml": `linter: { extends: ["file:rules.yaml"] }\n${configWith()}`,
    });
    expect(await app.cli("lint")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('rules.yaml has the key "linter"'),
    });
  });

  test("checks all of a folder that is named, and says what it skips of the project's whole folder", async () => {
    const app = teamProject({
      ...OWN,
      "lexicons/org/x.json": recordNamed("org.other.x", { a: { type: "strng" } }),
      "lexicons/notes.json": { a: 1 },
    });
    expect((await app.cli("lint", "lexicons/org")).status).toBe(1);
    expect(await app.cli("lint", "lexicons")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/vendored: lexicons\/org\/x.json[^]*notes.json/),
    });
  });

  test.each([
    ["b.json", "com.exmaple.b", true],
    ["b.json", "com.Example.b", true],
    ["b.json", "cmo.example.b", true],
    ["com/example/b.json", "net.wrong.b", true],
    ["b.json", "org.example.b", false],
    ["b.json", "co.example.b", false],
    ["b.json", "com.example2.b", false],
  ])("of %s with the id %s notices a near miss: %s", async (name, id, isNoticed) => {
    const app = teamProject({ ...OWN, [`lexicons/${name}`]: recordNamed(id) });
    expect((await codesOf(app)).includes("misspelt-namespace")).toBe(isNoticed);
  });

  test("takes an id that the user's lexicons refer to for someone else's", async () => {
    const app = teamProject({
      "lexicons/a.json": recordNamed("com.example.a", { b: ref("com.examples.b") }),
      "lexicons/b.json": lexicon("com.examples.b", { main: object() }),
    });
    expect(await codesOf(app)).toEqual([]);
  });

  test("with no project, knows that a lexicon of the user's is missing, and not that a vendored one is", async () => {
    const files = (folder) => ({
      [`${folder}/com/example/a/b.json`]: lexicon("com.example.a.b", {
        main: object({
          a: ref("com.example.gone"),
          b: ref("org.other.x"),
          c: ref("org.other.gone"),
          d: ref("com.example.c"),
        }),
      }),
      [`${folder}/com/example/c.json`]: lexicon("com.example.c", { main: object() }),
      [`${folder}/org/other/x.json`]: lexicon("org.other.x", { main: object() }),
    });
    expect(await codesOf(project(files("lexicons")))).toEqual(["dangling-ref"]);
    for (const named of ["schemas", "schemas/com/example/a"])
      expect(await codesOf(project(files("schemas")), named)).toEqual(["dangling-ref"]);
    expect(await codesOf(project({ "b.json": Object.values(files(""))[0] }), "b.json")).toEqual([]);
  });

  test("follows rule sets in files, each from the file that names it, where the later word wins", async () => {
    const app = teamProject({
      "tspconfig.yaml": `extends: shared/base.yaml\n${configWith()}`,
      "shared/base.yaml":
        'linter: { extends: ["file:rules/team.yaml"], enable: { typespec-lexicon/camel-case: true } }',
      "shared/rules/team.yaml":
        'extends: ["file:all.yaml"]\ndisable: { lexicon/camel-case: a, typespec-lexicon/missing-description: b }',
      "shared/rules/all.yaml": "extends: [typespec-lexicon/recommended]",
      "lexicons/a.json": recordNamed("com.example.a", { bad_name: { type: "string" } }),
    });
    expect(await codesOf(app)).toEqual(["camel-case", "unlimited-length"]);
    for (const [text, words] of [
      ['extends: ["file:team.yaml"]', "extends itself"],
      ['extends: ["file:gone.yaml"]', "gone.yaml does not exist"],
    ]) {
      app.write({ "shared/rules/all.yaml": text });
      expect(await app.cli("lint")).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(words),
      });
    }
  });
});

describe("breaking", () => {
  test("gives a notice for a vendored change that the user's lexicons lead to, and for no other", async () => {
    const vendored = (type) => ({
      "lexicons/b.json": lexicon("org.other.defs", {
        place: object({ inner: ref("#inner") }),
        inner: object({ floor: { type } }),
        unused: object({ a: { type } }),
      }),
    });
    const app = teamProject({
      "lexicons/a.json": recordNamed("com.example.visit", { a: ref("org.other.defs#place") }),
      ...vendored("string"),
    });
    app.commit();
    app.write(vendored("integer"));
    const { status, stdout } = await app.cli("breaking", "--against", "HEAD", "--json");
    expect([status, JSON.parse(stdout)]).toMatchObject([
      0,
      {
        breaking: false,
        findings: [
          {
            severity: "notice",
            path: "defs.inner.properties.floor.type",
            message: expect.stringMatching(/com.example.visit.*stored data/),
          },
        ],
      },
    ]);
  });

  test.each([".", "lexicons", "./lexicons/", "link", "lexicons/com"])(
    "refuses to compare the folder with itself, as %s",
    async (against) => {
      const app = project(OWN);
      symlinkSync("lexicons", app.path("link"));
      expect(await app.cli("breaking", "--against", against)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("the very files"),
      });
    },
  );
});

test.each(['@subprotocol("xrpc.v1.json")', '@extension("subprotocol", "xrpc.v1.json")'])(
  "%s is a real key to every command",
  async (decorator) => {
    const text = source(
      `namespace com.example.note { /** Ticks. */ @subscription ${decorator} op main(): Tick | unknown; model Tick {} }`,
    );
    const app = teamProject(
      { [MAIN]: text },
      "generate: { markdown: out, openapi: out, rust: out }",
    );
    expect(await app.cli("compile")).toMatchObject({ status: 0, stderr: "" });
    expect([app.json(NOTE).defs.main.subprotocol, await codesOf(app, "--enable", "all")]).toEqual([
      "xrpc.v1.json",
      [],
    ]);
    for (const name of ["com.example.note.md", "openapi.json", "src/com/example/note.rs"])
      expect(app.read(`out/${name}`).match(/object of JSON|CBOR|header of/g)).toEqual([
        "object of JSON",
      ]);
    await app.cli("import", NOTE, "--out", "drafts");
    expect(app.read("drafts/com/example/note.tsp")).toContain('@subprotocol("xrpc.v1.json")');
  },
);

describe.skipIf(!existsSync("/dev/full"))("standard output", () => {
  const sample = (line) =>
    project(OWN).run("bash", [
      "-o",
      "pipefail",
      "-c",
      line,
      "-",
      process.execPath,
      CLI,
      "sample",
      "com.example.a",
    ]);
  test.each(['"$@" > /dev/full', 'trap "" XFSZ; printf "%1000s" > a; ulimit -f 1; "$@" >> a'])(
    "that cannot be written is a failure: %s",
    async (line) => {
      expect(await sample(line)).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/^error: The output is cut short.*\n$/),
      });
    },
  );
  test("that its reader closes is none", async () => {
    expect(await sample('"$@" --count 100000 | head -1')).toMatchObject({ status: 0, stderr: "" });
  });
});

test("--warn-as-error counts the targets' warnings", async () => {
  const text = `${noteWith("a?: org.far.away.Main;")}@external namespace org.far.away { model Main {} }`;
  const app = teamProject({ [MAIN]: text }, "generate: { sqlite: db }");
  expect([(await app.cli("compile", "--warn-as-error")).status, app.has("db")]).toEqual([1, false]);
  expect([
    (await app.cli("compile")).status,
    (await app.cli("compile", "--check", "--warn-as-error")).status,
  ]).toEqual([0, 1]);
});

describe("tspconfig.yaml", () => {
  test.each([
    [Buffer.from(`\uFEFF${configWith()}`, "utf16le"), /is in UTF-16/],
    [
      Buffer.from(configWith("generate: { docs: { out: site, title: Café } }"), "latin1"),
      /:6: This is not valid UTF-8/,
    ],
    [configWith("", "*.example"), /:5: .*starts with \*/],
    [configWith("handwritten:\n  - !com.example.a"), /:7: .*starts with !/],
    [configWith().replace(/(emitter-output-dir:).*/, "$1"), /"emitter-output-dir" .* is empty/],
    [configWith("handwritten:"), /"handwritten" .* is empty/],
    [configWith("generate:\n  docs:"), /in docs, out needs a folder/],
  ])("with a slip has its cause named by every command (%#)", async (config, words) => {
    const app = teamProject({ ...OWN, "tspconfig.yaml": config });
    for (const args of [
      ["compile"],
      ["compile", "com.example.*"],
      ["lint"],
      ["generate"],
      ["init", "--no-install"],
      ["import"],
    ])
      expect(await app.cli(...args), args.join(" ")).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(words),
      });
  });

  test("with a comment or a reason in a legacy code page is read", async () => {
    const linter = "linter: { disable: { typespec-lexicon/missing-description: Café } }";
    const app = teamProject({
      "tspconfig.yaml": Buffer.from(`# Café\n${linter}\n${configWith()}`, "latin1"),
    });
    expect(await app.cli("compile")).toMatchObject({ status: 0, stderr: "" });
  });

  test("that inherits output-dir builds where it did, and says where tsp compile would", async () => {
    const app = teamProject({
      "base.yaml": 'output-dir: "{project-root}/out"',
      "tspconfig.yaml":
        "extends: base.yaml\nemit: [typespec-lexicon]\noptions: { typespec-lexicon: { namespaces: [com.example.*] } }",
    });
    const { status, stderr } = await app.cli("compile", "--warn-as-error");
    await app.tsp("compile", MAIN);
    expect([status, app.list("out"), app.list("tsp-output")]).toEqual([
      0,
      ...Array(2).fill(["typespec-lexicon/com/example/note.json"]),
    ]);
    expect(stderr).toMatch(
      /^note: This builds into out\/typespec-lexicon.*writes to tsp-output\/typespec-lexicon/,
    );
  });
});

test("pull --check fails on a pinned lexicon that is missing, and fetches nothing", async () => {
  const app = project({
    ...OWN,
    "tspconfig.yaml": configWith(),
    "lexicons.json": { lexicons: ["org.other.x"] },
  });
  const loopback = ["--dns-server", "127.0.0.1:9", "--plc-url", "http://127.0.0.1:9"];
  expect(await app.cli("pull", "--check", ...loopback)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/org.other.x.*missing.*lex install/),
  });
  expect((await app.cli("pull", ...loopback)).status).toBe(0);
});
