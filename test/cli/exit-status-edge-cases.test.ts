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

test("validate still exits with 1 for invalid data after its output pipe is closed", async () => {
  const app = project({ ...OWN, "a.jsonl": "{}\n".repeat(20_000) });
  const script = '"$@" | head -1; exit "${PIPESTATUS[0]}"';
  const args = ["-c", script, "-", process.execPath, CLI, "validate", "a.jsonl"];
  const { status, stderr } = await app.run("bash", args);
  // On a busy machine the run is slow enough to print progress lines, so ignore those.
  expect([status, stderr.replace(/^a\.jsonl: [\d,]+ values.*\n/gm, "")]).toEqual([1, ""]);
});

test("the baseline may be a folder that contains the checked folder in a hidden subfolder", async () => {
  const app = project({ ...OWN, ".branch/lexicons/b.json": recordNamed("com.example.b") });
  expect((await app.cli("breaking", ".branch/lexicons", "--against", ".")).status).toBe(1);
});

test.each([
  [{ clientId: "https://app.example.com/a.json" }, /client_id[^]*"clientId".*client_id/],
  [{ client_id: "http://localhost?scope=atproto%20repo:a.*" }, /client_id.*"repo:a.\*"/],
])("scopes --check fails on %j", async (rest, message) => {
  const app = project({ "client.json": { scope: "atproto", ...rest } });
  expect(await app.cli("scopes", "--check", "client.json")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});

describe("lint", () => {
  test("outside a project, a missing lexicon is not reported if either of two domains could be the user's", async () => {
    const app = project({
      ...OWN,
      "lexicons/org/other/x.json": recordNamed("org.other.x", { a: ref("org.other.y") }),
    });
    expect(await codesOf(app, "--disable", "recommended")).toEqual([]);
  });

  test("a rule set file with a key that the compiler rejects is an error", async () => {
    const app = teamProject({
      ...OWN,
      "rules.yaml": "linter: {}",
      "tspconfig.yaml": `linter: { extends: ["file:rules.yaml"] }\n${configWith()}`,
    });
    expect(await app.cli("lint")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/rules\.yaml.*"linter"/),
    });
  });

  test("a subfolder argument is checked in full, and files skipped in the lexicons folder are listed", async () => {
    const app = teamProject({
      ...OWN,
      "lexicons/org/x.json": recordNamed("org.other.x", { a: { type: "strng" } }),
      "lexicons/notes.json": { a: 1 },
    });
    expect((await app.cli("lint", "lexicons/org")).status).toBe(1);
    expect(await app.cli("lint", "lexicons")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/vendored.*lexicons\/org\/x.json[^]*notes.json/),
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
  ])("%s with the id %s is reported as a misspelt namespace: %s", async (name, id, isNoticed) => {
    const app = teamProject({ ...OWN, [`lexicons/${name}`]: recordNamed(id) });
    expect((await codesOf(app)).includes("misspelt-namespace")).toBe(isNoticed);
  });

  test("a similar id that an owned lexicon refers to is not reported as misspelt", async () => {
    const app = teamProject({
      "lexicons/a.json": recordNamed("com.example.a", { b: ref("com.examples.b") }),
      "lexicons/b.json": lexicon("com.examples.b", { main: object() }),
    });
    expect(await codesOf(app)).toEqual([]);
  });

  test("outside a project, a missing owned lexicon is reported and a missing vendored one is not", async () => {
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

  test("rule set files resolve relative to the file that names them, and later settings win", async () => {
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
    for (const [text, message] of [
      ['extends: ["file:team.yaml"]', /team\.yaml.*itself/],
      ['extends: ["file:gone.yaml"]', /gone\.yaml/],
    ]) {
      app.write({ "shared/rules/all.yaml": text });
      expect(await app.cli("lint")).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(message),
      });
    }
  });
});

describe("breaking", () => {
  test("a change in a vendored def gets a notice only if an owned lexicon refers to it", async () => {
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
    "comparing the folder with itself, written as %s, is a usage error",
    async (against) => {
      const app = project(OWN);
      symlinkSync("lexicons", app.path("link"));
      expect(await app.cli("breaking", "--against", against)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/\blexicons\b.*\bHEAD\b/),
      });
    },
  );
});

test.each(['@subprotocol("xrpc.v1.json")', '@extension("subprotocol", "xrpc.v1.json")'])(
  "compile, lint, generate and import all recognise %s",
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
    "a failed write gives exit status 1: %s",
    async (line) => {
      expect(await sample(line)).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/^error: .*\boutput\b.*\n$/),
      });
    },
  );
  test("a pipe that the reader closes early is not an error", async () => {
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
    [Buffer.from(`\uFEFF${configWith()}`, "utf16le"), /UTF-16/],
    [
      Buffer.from(configWith("generate: { docs: { out: site, title: Café } }"), "latin1"),
      /:6: .*UTF-8/,
    ],
    [configWith("", "*.example"), /:5: .* \*/],
    [configWith("handwritten:\n  - !com.example.a"), /:7: .* !/],
    [configWith().replace(/(emitter-output-dir:).*/, "$1"), /"emitter-output-dir".*empty/],
    [configWith("handwritten:"), /"handwritten".*empty/],
    [configWith("generate:\n  docs:"), /\bdocs\b.*\bout\b/],
  ])(
    "every command reports the cause of a configuration error (case %#)",
    async (config, message) => {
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
          stderr: expect.stringMatching(message),
        });
    },
  );

  test("Latin-1 text in a comment or a lint reason is accepted", async () => {
    const linter = "linter: { disable: { typespec-lexicon/missing-description: Café } }";
    const app = teamProject({
      "tspconfig.yaml": Buffer.from(`# Café\n${linter}\n${configWith()}`, "latin1"),
    });
    expect(await app.cli("compile")).toMatchObject({ status: 0, stderr: "" });
  });

  test("an inherited output-dir is used, with a note that tsp compile writes elsewhere", async () => {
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
    expect(stderr).toMatch(/^note: .*\bout\/typespec-lexicon.*tsp-output\/typespec-lexicon/);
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
    stderr: expect.stringMatching(/org.other.x.*lex install/),
  });
  expect((await app.cli("pull", ...loopback)).status).toBe(0);
});
