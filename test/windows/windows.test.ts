import { chmodSync, cpSync, existsSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { TARGET_NAMES } from "../../src/common/generator-target-options.js";
import { publisher } from "../network/team.js";
import { ROOT } from "../support/build.js";
import { configWith, MAIN, NOTE, noteWith, recordNamed, source } from "../support/team-project.js";
import { windowsProject } from "./wine.js";

const OK = { status: 0, stderr: "" };
const noteProject = (files = {}, options = "") =>
  windowsProject({
    "tspconfig.yaml": configWith(options),
    [MAIN]: noteWith("@maxLength(300) text?: string;"),
    ...files,
  });
// init copies the tarball, and chooses a compiler range that suits the version of Node.
const contentsOf = (app) =>
  Object.fromEntries(
    app
      .list()
      .filter((name) => !name.endsWith(".tgz"))
      .map((name) => [name, app.read(name).replace(/(?<="@typespec\/compiler": ")[~^]/, "")]),
  );

describe("Windows and Linux write the same bytes", () => {
  async function expectSameFiles(prepare, commands) {
    const [windows, linux] = [prepare(), prepare()];
    for (const command of commands) {
      const onWindows = await windows.cmd(`tsp-lexicon ${command}`);
      expect(onWindows.status, onWindows.stderr).toBe(0);
      expect((await linux.onLinux(...command.split(" "))).status).toBe(0);
    }
    expect(contentsOf(windows)).toEqual(contentsOf(linux));
    return windows.list();
  }

  test("for the example's JSON and every target", async () => {
    const targets = TARGET_NAMES.map((name) => `${name}: out/${name}`).join(", ");
    const prepare = () => {
      const app = windowsProject({ "tspconfig.yaml": configWith(`generate: { ${targets} }`) });
      for (const folder of ["typelex", "lexicons"])
        cpSync(`${ROOT}/examples/bookshelf/${folder}`, app.path(folder), {
          recursive: true,
          filter: (path) => !path.includes("lexicons/com/example"),
        });
      return app;
    };
    const files = await expectSameFiles(prepare, [
      "compile",
      "compile --check",
      "generate --check",
    ]);
    for (const name of TARGET_NAMES) expect(files.join()).toContain(`out/${name}/`);
  });

  test("for init and import", async () => {
    const prepare = () =>
      windowsProject({
        "package.json": { name: "app" },
        "lexicons/com/example/feed/post.json": recordNamed("com.example.feed.post"),
      });
    const commands = ["init com.example.* --no-install", "import", "compile"];
    expect(await expectSameFiles(prepare, commands)).toContain("typelex/com/example/feed/post.tsp");
  });
});

test.each([
  "sample com.example.note --seed 1",
  "scopes",
  "lint --json",
  "breaking --against old --json",
])("%s prints the same on Windows and Linux", async (command) => {
  const app = noteProject({
    [NOTE]: recordNamed("com.example.note"),
    "old/note.json": recordNamed("com.example.note", { a: { type: "string" } }),
  });
  const { status, stdout } = await app.onLinux(...command.split(" "));
  expect(stdout).not.toBe("");
  expect(await app.cmd(`tsp-lexicon ${command}`)).toMatchObject({ status, stdout });
});

test("publish, status, pull and unpublish work against the reference PDS", async () => {
  const team = await publisher();
  const env = { ATP_USERNAME: team.handle, ATP_PASSWORD: team.password };
  const run = (app, command) => app.cmd(`tsp-lexicon ${command} ${team.where.join(" ")}`, env);
  const author = windowsProject({ "lexicons/post.json": team.app.read("lexicons/post.json") });
  expect(await run(author, `publish '${team.group}.*' --yes`)).toMatchObject({ status: 0 });
  expect(Object.keys(await team.records())).toEqual([team.id]);
  expect(await run(author, `status '${team.group}.*'`)).toMatchObject({ status: 0 });

  const reader = windowsProject({ "tspconfig.yaml": configWith("", "org.mine.*") });
  expect(await run(reader, `pull ${team.id}`)).toMatchObject({ status: 0 });
  expect(reader.list("lexicons")).toEqual([`${team.id.replaceAll(".", "/")}.json`]);
  expect(await run(author, `unpublish ${team.id} --yes`)).toMatchObject({ status: 0 });
  expect(await team.records()).toEqual({});
});

test("cmd.exe's single quotes are removed, and its wildcards expanded", async () => {
  const note = { $type: "com.example.note" };
  const app = noteProject({ "my data/a.json": note, "my data/b.JSON": note });
  expect(await app.cmd("tsp-lexicon compile 'com.example.*'")).toMatchObject(OK);
  const { stdout } = await app.cmd("tsp-lexicon validate 'my data\\*.json' --json");
  expect(JSON.parse(stdout).valid).toBe(2);
  await app.cmd("tsp-lexicon generate openapi --out='my api' --title 'Example API'");
  expect(JSON.parse(app.read("my api/openapi.json")).info.title).toBe("Example API");
});

test.each([
  ["com.example.getfoo", "com.example.getFoo", "compile --warn-as-error"],
  ["com.example.getfoo", "com.example.getFoo", "compile --prune"],
  ["com.example.Feed.post", "com.example.feed.post", "compile"],
])("renaming %s to %s renames its files, with %s", async (before, after, command) => {
  const app = noteProject(
    { [MAIN]: source(`namespace ${before} { model Main {} }`) },
    "generate: { markdown: md }",
  );
  await app.cmd("tsp-lexicon compile");
  app.replace(MAIN, before, after);
  for (const each of [command, "generate", "compile --check"]) {
    const { status, stderr } = await app.cmd(`tsp-lexicon ${each}`);
    expect(status, stderr).toBe(0);
  }
  expect(app.list("lexicons")).toEqual([`${after.replaceAll(".", "/")}.json`]);
  expect(app.list("md").filter((name) => name.startsWith("com."))).toEqual([`${after}.md`]);
});

test("import --out --force renames a source whose lexicon changed in case", async () => {
  const app = windowsProject({ "json/a.json": recordNamed("com.example.getfoo") });
  await app.cmd("tsp-lexicon import json --out out");
  app.replace("json/a.json", "getfoo", "getFoo");
  await app.cmd("tsp-lexicon import json --out out --force");
  expect(app.list("out")).toEqual(["com/example/getFoo.tsp", "main.tsp"]);
});

test("an import in the wrong case gets a warning", async () => {
  const app = noteProject({
    [MAIN]: `import "./Parts/a.tsp";\n${noteWith("")}`,
    "typelex/parts/a.tsp": "",
  });
  const { status, stderr } = await app.cmd("tsp-lexicon compile");
  expect([status, stderr]).toEqual([0, expect.stringMatching(/"\.\/parts\/a\.tsp".*import-case/)]);
});

test("read-only output is replaced, and stays read-only", async () => {
  const app = noteProject();
  await app.cmd("tsp-lexicon compile");
  chmodSync(app.path(NOTE), 0o444);
  app.replace(MAIN, "300", "5");
  expect(await app.cmd("tsp-lexicon compile")).toMatchObject({ status: 0 });
  expect([app.read(NOTE), statSync(app.path(NOTE)).mode & 0o222]).toEqual([
    expect.stringContaining(": 5"),
    0,
  ]);
});

describe("a file that another program has open", () => {
  // 0x10000000 is libuv's flag for opening a file with no sharing.
  const HOLD = `import fs from "node:fs";
    fs.openSync("${NOTE}", 0x10000000);
    fs.writeFileSync("held", "");
    setInterval(() => fs.existsSync("release") && process.exit(), 10);`;
  // Loaded before the command. It lets the other program exit once the command waits for the first time.
  const RELEASE_ON_WAIT = `const { wait } = Atomics;
    Atomics.wait = (...args) => (require("fs").writeFileSync("release", ""), wait(...args));`;

  async function compileWhileHeld(env) {
    const app = noteProject({ "hold.mjs": HOLD, "release.cjs": RELEASE_ON_WAIT });
    await app.cmd("tsp-lexicon compile");
    app.replace(MAIN, "300", "5");
    const holder = app.cmd("node hold.mjs");
    await expect.poll(() => existsSync(app.path("held")), { timeout: 60_000 }).toBe(true);
    const result = await app.cmd("tsp-lexicon compile", env);
    app.write({ release: "" });
    await holder;
    return { ...result, app };
  }

  test("is replaced once it is closed", async () => {
    const { status, app } = await compileWhileHeld({ NODE_OPTIONS: "--require ./release.cjs" });
    expect([status, app.read(NOTE)]).toEqual([0, expect.stringContaining(": 5")]);
  });

  test("is named with that cause if it stays open", async () => {
    const { status, stderr, app } = await compileWhileHeld();
    expect([status, stderr]).toEqual([1, expect.stringMatching(/note\.json.*another program/)]);
    expect([app.list("lexicons").length, app.read(NOTE)]).toEqual([
      1,
      expect.stringContaining("300"),
    ]);
  });
});

describe("dev", () => {
  const APP = `import fs from "node:fs";
    const response = await fetch(process.env.PDS_URL + "/xrpc/com.atproto.server.describeServer");
    fs.writeFileSync("seen.json", JSON.stringify([response.status, process.argv.slice(2)]));
    process.exitCode = 3;`;

  test("passes arguments to the command unchanged, and returns its exit code", async () => {
    const app = noteProject({ "app.mjs": APP });
    const args = String.raw`"" "say \"hi\"" "a b\\" 'x' *.mjs "a&b"`;
    expect((await app.cmd(`tsp-lexicon dev --port 0 -- node app.mjs ${args}`)).status).toBe(3);
    expect(JSON.parse(app.read("seen.json"))).toEqual([
      200,
      ["", 'say "hi"', "a b\\", "'x'", "*.mjs", "a&b"],
    ]);
  });

  test("runs a command that is a .cmd script", async () => {
    const app = noteProject({
      "app.mjs": APP,
      "package.json": { scripts: { go: "node app.mjs" } },
    });
    await app.cmd("tsp-lexicon dev --port 0 -- npm run go --no-update-notifier");
    expect(JSON.parse(app.read("seen.json"))).toEqual([200, []]);
  });
});
