import { cpSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ALL_RULES } from "../../src/checks/style/rule-sets.js";
import { ROOT } from "../support/build.js";
import { runInProcess } from "../support/in-process.js";
import { lexicon, object, project, record } from "../support/project.js";

const string = (more = {}) => ({ type: "string", ...more });
const post = (fields, more) =>
  lexicon("com.example.post", { main: { description: "A post.", ...record(fields), ...more } });
const STYLE = {
  "lexicons/post.json": post({ text: string(), self: { type: "ref", ref: "#main" } }),
};
const findings = async (app, ...args) =>
  JSON.parse((await app.cli("lint", "--json", ...args)).stdout).findings;
const codes = async (app, ...args) => (await findings(app, ...args)).map(({ code }) => code);

test("lint runs without the compiler, and prints the location, the code and a fix", async () => {
  const app = project({ "a.json": post({ text: string({ maxlength: 3 }) }) }, []);
  for (const name of ["bin", "dist", "package.json"])
    cpSync(`${ROOT}/${name}`, app.path(`.tool/${name}`), { recursive: true });
  for (const name of Object.keys(
    JSON.parse(readFileSync(`${ROOT}/package.json`, "utf8")).dependencies,
  )) {
    app.link(`.tool/node_modules/${name}`, `${ROOT}/node_modules/${name}`);
  }
  const { status, stdout } = await app.run(process.execPath, [".tool/bin/tsp-lexicon.js", "lint"], {
    env: { GITHUB_ACTIONS: "" },
  });
  expect(status).toBe(0);
  expect(stdout.split("\n")).toEqual([
    expect.stringMatching(/^a.json:12:11 - warning unlimited-length: .*"maxLength"/),
    expect.stringMatching(/^a.json:14:13 - warning misplaced-key: .*"maxlength".*"maxLength"/),
    expect.stringMatching(/\b1 file\b.*\b2 warnings/),
    "",
  ]);
});

test("an error gives exit status 1, and a broken def does not hide findings in other defs", async () => {
  const app = project({
    "a.json": lexicon("com.example.a", {
      main: { type: "object" },
      b: object({ r: { type: "ref", ref: "#mian" } }),
    }),
    "b.json": '{\r\n  "lexicon": 1,\r\n  "id": "com.example.b",,',
    "c.json":
      '\uFEFF{"lexicon":1,"id":"com.example.A","defs":{"a":{"type":"string","maxLength":1,\n"maxLength":2}}}',
    "package.json": {},
  });
  expect((await app.cli("lint")).status).toBe(1);
  expect(
    (await findings(app)).map(
      ({ file, line, code, message }) => `${file}:${line} ${code} ${message}`,
    ),
  ).toEqual([
    expect.stringMatching(/^a.json:5 invalid-document .*"unknown"/),
    expect.stringMatching(/^a.json:13 dangling-ref .*"com.example.a"/),
    expect.stringMatching(/^b.json:3 invalid-json/),
    expect.stringMatching(/^c.json:1 duplicate-nsid/),
    expect.stringMatching(/^c.json:2 duplicate-key/),
  ]);
  expect(await codes(app, "package.json")).toEqual(["invalid-json"]);
  expect((await project().cli("lint")).status).toBe(1);
});

// prettier-ignore
test.each([
  [post({ a: string({ format: "did", nullable: true }) }), /object.*"nullable"/],
  [post({ a: string({ format: "did", required: true }) }), /object.*"required"/],
  [post({}, { required: ["a"] }), /"record"/],
  [post({ a: string({ maxLength: 9, ref: "did" }) }), /"format"/],
  [post({ a: string({ maxLength: 9, maxGrapheme: 1 }) }), /"maxGraphemes"/],
  [post({ a: { type: "array", items: string({ format: "did" }), maxGraphemes: 1 } }), /"items"/],
  [post({ a: { type: "blob", maxLength: 1 } }), /"maxSize"/],
  [lexicon("com.example.q", { main: { type: "query", description: "Q.", params: {} } }), /"parameters"/],
])("a misplaced key gets a suggested fix (case %#)", async (document, message) => {
  const app = project({ "a.json": document });
  expect(await findings(app)).toMatchObject([{ code: "misplaced-key", message: expect.stringMatching(message) }]);
  expect((await app.cli("import", "a.json", "--out", "out")).stderr).toContain("misplaced-key");
});

test("advice about JSON files never uses TypeSpec syntax", async () => {
  const fields = {
    a: string({ maxGraphemes: 1, enum: ["a"] }),
    b: { type: "bytes" },
    c: { type: "unknown" },
    d: object(),
    e: string({ knownValues: ["A"] }),
    f: { type: "integer", default: -1 },
    g: string({ format: "handle" }),
    h: { type: "ref", ref: "#main" },
  };
  const app = project({
    "a.json": post(fields, { description: "" }),
    "b.json": lexicon("com.example.b", { main: { type: "query" } }),
    "c.json": lexicon("com.example.c", { main: { type: "permission-set", permissions: [] } }),
  });
  const found = await findings(app, "--enable", "all");
  expect(new Set(found.map(({ code }) => code)).size).toBeGreaterThan(ALL_RULES.length / 2);
  expect(
    found.filter(({ message }) => /@(?!atproto)|#suppress|model |doc comment|`/.test(message)),
  ).toEqual([]);
});

test("rule sets, flags and accepted findings decide what is reported", async () => {
  const app = project({
    ...STYLE,
    "lexicons/theirs.json": lexicon("org.other.a", { main: record() }),
  });
  expect(await codes(app)).toEqual(["unlimited-length", "missing-description"]);
  expect((await app.cli("lint", "--warn-as-error")).status).toBe(1);
  expect(await codes(app, "--disable", "recommended", "--enable", "portable")).toEqual([
    "ref-to-record",
  ]);
  expect(await app.cli("lint", "--disable", "camelcase")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("camel-case?"),
  });

  app.write({
    "tspconfig.yaml": `options: { typespec-lexicon: { namespaces: [com.example.*] } }
linter: { extends: [typespec-lexicon/all], disable: { typespec-lexicon/unlimited-length: No. } }`,
  });
  expect(await codes(app)).toEqual(["ref-to-record"]);
  expect(await codes(app, "lexicons/theirs.json")).toEqual(["missing-description"]);

  await app.cliIn("lexicons", "lint", "--accept-lint");
  expect((await app.cli("lint", "--warn-as-error")).status).toBe(0);
  app.write({ "lexicons/post.json": app.read("lexicons/post.json").replace('"text"', '"Text"') });
  expect(await codes(app)).toEqual(["camel-case"]);
});

test("under GitHub Actions, findings are printed as annotations with special characters escaped", async () => {
  const app = project({ "web/a,b.json": post({ "50%\n::error": { type: "integer" } }) });
  const env = { GITHUB_ACTIONS: "true", GITHUB_WORKSPACE: app.dir };
  const { stdout } = await runInProcess(app.path("web"), ["lint"], env);
  expect(stdout.match(/^::.*/gm)).toEqual([
    expect.stringMatching(
      /^::warning file=web\/a%2Cb.json,line=12,col=11,title=camel-case::.*"50%25/,
    ),
  ]);
  expect(JSON.parse((await runInProcess(app.dir, ["lint", "--json"], env)).stdout).files).toBe(1);
});

test("types and formats that are not yet in the specification can be imported, built and compared", async () => {
  const space = (key) =>
    lexicon("com.example.group", {
      main: {
        type: "space",
        key,
        name: "Group",
        "name:lang": { fr: "Groupe" },
        collections: ["com.example.post"],
      },
    });
  const files = {
    "group.json": space("any"),
    "post.json": post({ in: { type: "array", items: string({ format: "space-ref" }) } }),
  };
  const app = project(
    Object.fromEntries(
      Object.entries(files).flatMap(([name, each]) => [
        [`lexicons/${name}`, each],
        [`old/${name}`, each],
      ]),
    ),
  );
  expect(
    (await app.cli("init", "--namespace", "com.example.*", "--import", "--no-install")).status,
  ).toBe(0);
  const build = await app.cli("compile", "--check");
  expect([build.status, build.stderr.match(/not-in-specification/g).length]).toEqual([0, 2]);
  expect((await app.cli("breaking", "--against", "old")).stdout).toMatch(
    /\b2 lexicons.*\b0 breaks/,
  );
  app.write({ "lexicons/group.json": space("tid") });
  expect((await app.cli("breaking", "--against", "old")).stdout).toContain("1 break");
});
