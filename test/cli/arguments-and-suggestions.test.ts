import { expect, test } from "vitest";
import { lexicon, object, project, record } from "../support/project.js";

const unlimited = record({ text: { type: "string" } });
const twoOwners = (folder) => ({
  [`${folder}/com/example/post.json`]: lexicon("com.example.post", { main: unlimited }),
  [`${folder}/org/other/pin.json`]: lexicon("org.other.pin", { main: unlimited }),
});
const SOURCE = `import "typespec-lexicon"; namespace com.example.post { model Main { a?: boolean } }`;

test.each(
  "init compile import lint pull validate sample scopes generate dev breaking status publish".split(
    " ",
  ),
)(
  "%s --help documents --lexicons and patterns, and --out only where it names an output folder",
  async (command) => {
    const { stdout } = await project().cli(command, "--help");
    expect(stdout).toContain("--lexicons <dir>");
    expect(/^Usage:[^]*?\n\n/m.exec(stdout)[0]).toContain("patterns");
    expect(stdout.includes("--out")).toBe(["import", "generate"].includes(command));
  },
);

test("compile accepts --lexicons or --out, but not both with different folders", async () => {
  const app = project({ "typelex/main.tsp": SOURCE });
  for (const flag of ["--lexicons", "--out"]) {
    expect((await app.cli("compile", "com.example.*", flag, flag.slice(2))).status).toBe(0);
    expect(app.list(flag.slice(2))).toEqual(["com/example/post.json"]);
  }
  const both = await app.cli("compile", "com.example.*", "--out", "a", "--lexicons", "b");
  expect([both.status, app.has("a"), app.has("b")]).toEqual([2, false, false]);
});

test("init accepts patterns as arguments, and reads --lexicons from an existing script", async () => {
  const app = project({
    "package.json": { scripts: { build: "tsp-lexicon compile com.example.* --lexicons schemas" } },
  });
  await app.cli("init", "com.example.*", "--no-install");
  expect(app.read("tspconfig.yaml")).toMatch(
    /schemas[^]*com\.example\.\*|com\.example\.\*[^]*schemas/,
  );
});

test.each([["com.example.*"], ["com.example.post"], ["com.example"], ["'com.example.*'"]])(
  "the pattern %s selects the same lexicon in lint, breaking, import and validate",
  async (pattern) => {
    const app = project({
      ...twoOwners("schemas"),
      ...twoOwners("old"),
      "old/org/other/pin.json": lexicon("org.other.pin", { main: object() }),
      "data.jsonl": '{"$type":"com.example.post"}\n{"$type":"org.other.pin","text":1}',
    });
    const run = (...args) => app.cli(...args, pattern, "--lexicons", "schemas");
    expect(JSON.parse((await run("lint", "--json")).stdout).files).toBe(1);
    expect((await run("breaking", "--against", "old")).stdout).toMatch(/\b1 lexicon\b.*\b0 breaks/);
    expect((await run("validate", "data.jsonl")).stdout).toMatch(
      /\b1 valid.*\b0 invalid.*\b1 skipped/,
    );
    expect((await run("import", "--out", "tsp")).status).toBe(0);
    expect(app.list("tsp")).toEqual(["com/example/post.tsp", "main.tsp"]);
  },
);

test("in a project, import converts only what a pattern matches", async () => {
  const app = project({
    ...twoOwners("lexicons"),
    "tspconfig.yaml": "options: { typespec-lexicon: { namespaces: [com.example.*, org.other.*] } }",
    "typelex/main.tsp": 'import "typespec-lexicon";',
  });
  expect((await app.cli("import", "org.other.*")).status).toBe(0);
  expect(app.list("typelex").filter((path) => path.includes("/"))).toEqual(["org/other/pin.tsp"]);
});

test("compile --check fails if the pattern is misspelt", async () => {
  const app = project({
    "tspconfig.yaml": "options: { typespec-lexicon: { namespaces: [com.example.*] } }",
    "typelex/main.tsp": SOURCE,
  });
  await app.cli("compile");
  expect((await app.cli("compile", "com.exampel.*", "--check")).status).toBe(1);
});

test("lint and import fail if a pattern matches nothing", async () => {
  const app = project(twoOwners("lexicons"));
  for (const args of [["lint"], ["import", "--out", "x"]]) {
    expect(await app.cli(...args, "net.none.*")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("net.none.*"),
    });
  }
});

// The question mark distinguishes a suggestion from a list of all commands or targets.
test.each([
  ["complie", "compile?"],
  ["build", "compile?"],
  ["docs", "generate docs?"],
  ["format", "tsp format"],
  ["--json lint", /--json.*\bfirst\b/],
  ["lint --jsno", "--json"],
  ["lint -json", "--json"],
  ["lint --warn", "--warn-as-error"],
  ["lint --out x", "--lexicons"],
  // --out is an undocumented alias here, so no flag is suggested.
  ["compile --ou x", /--ou\b(?!.*--)/],
  ["compile --dry-run", "--check"],
  ["compile --namespace x", "'com.example.*'"],
  ["compile main.tsp", /main\.tsp.*leave/i],
  ["compile typelex/main.tsp", /main\.tsp.*leave/i],
  ["status lexicons", "--lexicons lexicons"],
  ["breaking old new", "--lexicons new --against old"],
  ["generate opneapi", "openapi?"],
  ["generate sql", /postgres.*sqlite\?/],
  ["generate typescript", "lex build"],
  ["generate com.example.*", /com\.example\.\*.*\bfirst\b/],
  ["sample com.example.post --part ouput", "output?"],
  ["lint missing.json", "missing.json"],
])('"%s" is a usage error that matches %s', async (call, message) => {
  const app = project({ ...twoOwners("lexicons"), "typelex/main.tsp": SOURCE });
  const { status, stderr } = await app.cli(...call.split(" "));
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
});

test.each([
  "lint main.tsp",
  "lint typelex",
  "import typelex/main.tsp",
  "validate typelex/main.tsp",
  "validate lexicons",
  "validate lexicons/com/example/post.json",
  "lint post.json",
  "generate docs",
  "generate docs site",
  "generate openapi --out openapi.json",
  "generate postgres --out db/schema.sql",
])('"%s" fails and suggests a command that works', async (call) => {
  const app = project({
    "tspconfig.yaml": "options: { typespec-lexicon: { namespaces: [com.example.*] } }",
    "typelex/main.tsp": SOURCE,
    "post.json": { $type: "com.example.post" },
  });
  await app.cli("compile");
  const before = app.list("lexicons");
  const { status, output } = await app.cli(...call.split(" "));
  expect([status > 0, app.has("openapi.json"), app.has("db"), app.list("lexicons")]).toEqual([
    true,
    false,
    false,
    before,
  ]);
  const [, advised] = /: tsp-lexicon (.*)/.exec(output);
  expect((await app.cli(...advised.split(" "))).status).toBe(0);
});

test("--out accepts an existing folder whose name looks like a file name", async () => {
  const app = project({ ...twoOwners("lexicons"), "openapi.json/.keep": "" });
  expect((await app.cli("generate", "openapi", "--out", "openapi.json")).status).toBe(0);
  expect(app.has("openapi.json/openapi.json")).toBe(true);
});

test.each([
  ["sample", "com.example.post"],
  ["validate", "post.json"],
  ["generate", "json-schema", "--out", "x"],
])("%s suggests pull only for lexicons that the user does not own", async (...args) => {
  const referring = (ref) =>
    lexicon("com.example.post", { main: record({ a: { type: "ref", ref } }) });
  const app = project({ "post.json": { $type: "com.example.post", a: {} } });
  for (const [ref, suggestsPull] of [
    ["com.example.gone", false],
    ["org.other.gone", true],
  ]) {
    app.write({ "lexicons/post.json": referring(ref) });
    const { stderr } = await app.cli(...args);
    expect(stderr).toContain(ref);
    expect(stderr.includes("tsp-lexicon pull")).toBe(suggestsPull);
  }
});
