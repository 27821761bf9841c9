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
)("%s teaches --lexicons and patterns, and no other way to name the JSON", async (command) => {
  const { stdout } = await project().cli(command, "--help");
  expect(stdout).toContain("--lexicons <dir>");
  expect(/^Usage:[^]*?\n\n/m.exec(stdout)[0]).toContain("patterns");
  expect(stdout.includes("--out")).toBe(["import", "generate"].includes(command));
});

test("compile takes its folder by either name, and not by two", async () => {
  const app = project({ "typelex/main.tsp": SOURCE });
  for (const flag of ["--lexicons", "--out"]) {
    expect((await app.cli("compile", "com.example.*", flag, flag.slice(2))).status).toBe(0);
    expect(app.list(flag.slice(2))).toEqual(["com/example/post.json"]);
  }
  const both = await app.cli("compile", "com.example.*", "--out", "a", "--lexicons", "b");
  expect([both.status, app.has("a"), app.has("b")]).toEqual([2, false, false]);
});

test("init takes patterns, and a script with --lexicons describes the project", async () => {
  const app = project({
    "package.json": { scripts: { build: "tsp-lexicon compile com.example.* --lexicons schemas" } },
  });
  await app.cli("init", "com.example.*", "--no-install");
  expect(app.read("tspconfig.yaml")).toMatch(
    /schemas[^]*com\.example\.\*|com\.example\.\*[^]*schemas/,
  );
});

test.each([["com.example.*"], ["com.example.post"], ["com.example"], ["'com.example.*'"]])(
  "%s chooses the same lexicon in lint, breaking, import and validate",
  async (pattern) => {
    const app = project({
      ...twoOwners("schemas"),
      ...twoOwners("old"),
      "old/org/other/pin.json": lexicon("org.other.pin", { main: object() }),
      "data.jsonl": '{"$type":"com.example.post"}\n{"$type":"org.other.pin","text":1}',
    });
    const run = (...args) => app.cli(...args, pattern, "--lexicons", "schemas");
    expect(JSON.parse((await run("lint", "--json")).stdout).files).toBe(1);
    expect((await run("breaking", "--against", "old")).stdout).toContain("1 lexicon: 0 breaks");
    expect((await run("validate", "data.jsonl")).stdout).toContain("1 valid, 0 invalid; 1 skipped");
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

test("a misspelt pattern passes no check", async () => {
  const app = project({
    "tspconfig.yaml": "options: { typespec-lexicon: { namespaces: [com.example.*] } }",
    "typelex/main.tsp": SOURCE,
  });
  await app.cli("compile");
  expect((await app.cli("compile", "com.exampel.*", "--check")).status).toBe(1);
});

test("a pattern that matches nothing is no pass", async () => {
  const app = project(twoOwners("lexicons"));
  for (const args of [["lint"], ["import", "--out", "x"]]) {
    expect(await app.cli(...args, "net.none.*")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("No lexicon matches net.none.*"),
    });
  }
});

test.each([
  ["complie", "Did you mean compile?"],
  ["build", "Did you mean compile?"],
  ["docs", "Did you mean generate docs?"],
  ["format", "tsp format"],
  ["--json lint", "Name the command first"],
  ["lint --jsno", "Did you mean --json?"],
  ["lint -json", "Did you mean --json?"],
  ["lint --warn", "Did you mean --warn-as-error?"],
  ["lint --out x", "Did you mean --lexicons?"],
  ["compile --ou x", "Unknown option '--ou'.\n"],
  ["compile --dry-run", "Did you mean --check?"],
  ["compile --namespace x", "Give patterns with no flag"],
  ["compile main.tsp", "Leave it out"],
  ["compile typelex/main.tsp", "Leave it out"],
  ["status lexicons", "--lexicons lexicons"],
  ["breaking old new", "--lexicons new --against old"],
  ["generate opneapi", "Did you mean openapi?"],
  ["generate sql", "Did you mean postgres or sqlite?"],
  ["generate typescript", "lex build"],
  ["generate com.example.*", "Name a target first"],
  ["sample com.example.post --part ouput", "Did you mean output?"],
  ["lint missing.json", "no file or folder missing.json"],
])("%s says: %s", async (call, words) => {
  const app = project({ ...twoOwners("lexicons"), "typelex/main.tsp": SOURCE });
  const { status, stderr } = await app.cli(...call.split(" "));
  expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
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
])("%s names a call that works", async (call) => {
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

test("a folder that is named like a file stays in use", async () => {
  const app = project({ ...twoOwners("lexicons"), "openapi.json/.keep": "" });
  expect((await app.cli("generate", "openapi", "--out", "openapi.json")).status).toBe(0);
  expect(app.has("openapi.json/openapi.json")).toBe(true);
});

test.each([
  ["sample", "com.example.post"],
  ["validate", "post.json"],
  ["generate", "json-schema", "--out", "x"],
])("%s advises pull only for other people's lexicons", async (...args) => {
  const referring = (ref) =>
    lexicon("com.example.post", { main: record({ a: { type: "ref", ref } }) });
  const app = project({ "post.json": { $type: "com.example.post", a: {} } });
  for (const [ref, advice] of [
    ["com.example.gone", "It is yours"],
    ["org.other.gone", "Run tsp-lexicon pull."],
  ]) {
    app.write({ "lexicons/post.json": referring(ref) });
    expect((await app.cli(...args)).stderr).toContain(advice);
  }
});
