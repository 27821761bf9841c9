import { execFileSync } from "node:child_process";
import { rmSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { runInProcess } from "../support/in-process.js";
import { lexicon, project, record } from "../support/project.js";

const post = (type, id = "com.example.post") => lexicon(id, { main: record({ text: { type } }) });
const OTHER = { "lexicons/other.json": post("string", "com.example.other") };
const SETTINGS = [
  "user.name=Test",
  "user.email=test@example.com",
  "protocol.file.allow=always",
].flatMap((each) => ["-c", each]);

function repository(files, links = {}) {
  const app = project(files, []);
  const git = (folder, ...args) =>
    execFileSync("git", [...SETTINGS, ...args], { cwd: app.path(folder), stdio: "pipe" });
  const commit = (folder = ".") => [git(folder, "add", "-A"), git(folder, "commit", "-qm", "Work")];
  for (const [name, target] of Object.entries(links)) symlinkSync(target, app.path(name));
  git(".", "init", "-q");
  commit();
  return {
    ...app,
    git,
    commit,
    check: (...args) => app.cli("breaking", "--against", "HEAD", ...args),
  };
}
const expectBreak = ({ status, stdout }) =>
  expect([status, stdout]).toEqual([1, expect.stringMatching(/\b1 break\b/)]);

test.each([
  ["the lexicons folder", {}, { lexicons: "shared/json" }],
  ["a subfolder", OTHER, { "lexicons/com": "../shared/json" }],
  ["a file", OTHER, { "lexicons/post.json": "../shared/json/post.json" }],
  [
    "a subfolder's target, next to a symlink loop,",
    OTHER,
    { hop: "shared", "lexicons/com": "../hop/json", "shared/json/loop": "." },
  ],
])("a breaking change is found when %s is a symlink", async (_, files, links) => {
  const app = repository({ ...files, "shared/json/post.json": post("string") }, links);
  expect((await app.check()).status).toBe(0);
  app.write({ "shared/json/post.json": post("integer") });
  expectBreak(await app.check());
});

test("a retargeted symlink is compared with its previous target", async () => {
  const app = repository(
    { "v1/post.json": post("string"), "v2/post.json": post("integer") },
    { lexicons: "v1" },
  );
  rmSync(app.path("lexicons"));
  symlinkSync("v2", app.path("lexicons"));
  expectBreak(await app.check());
});

test("a symlink out of the repository is an error, unless the patterns exclude its lexicons", async () => {
  const outside = project({ "post.json": post("string", "org.other.post") }, []);
  const app = repository(OTHER, { "lexicons/org": outside.dir });
  expect(await app.check()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/lexicons\/org.*outside/),
  });
  expect((await app.check("com.example.*")).status).toBe(0);
});

test.each([
  ["lexicons", "lexicons"],
  ["lexicons/com", "lexicons"],
  ["vendor", "vendor/json"],
])("a submodule at %s is compared with its pinned commit", async (place, folder) => {
  const upstream = repository({ "json/post.json": post("string") });
  const app = repository(place === "lexicons/com" ? OTHER : { "README.md": "" });
  app.git(".", "submodule", "add", "-q", upstream.dir, place);
  app.commit();
  app.write({ [`${place}/json/post.json`]: post("integer") });
  app.commit(place);
  expectBreak(await app.check(folder));

  if (place !== "lexicons/com") return;
  app.git(".", "submodule", "deinit", "-f", place);
  expect(await app.check()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("git submodule update"),
  });
});

test("in a git hook of a linked worktree, the baseline is still only the lexicons folder", async () => {
  const app = repository({
    "lexicons/post.json": post("string"),
    "fixtures/post.json": post("integer"),
  });
  app.git(".", "worktree", "add", "-q", "linked");
  app.write({ "linked/lexicons/post.json": post("integer") });
  const env = {
    GIT_DIR: app.path(".git/worktrees/linked"),
    GIT_INDEX_FILE: app.path(".git/worktrees/linked/index"),
  };
  expectBreak(await runInProcess(app.path("linked"), ["breaking", "--against", "HEAD"], env));
});

test("comparing with a ref is a usage error if git is not installed", async () => {
  const { status, stderr } = await runInProcess(
    repository(OTHER).dir,
    ["breaking", "--against", "HEAD"],
    { PATH: "/nowhere" },
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(/\bgit\b.*install/i)]);
});

test("breaking uses the project's settings and skips vendored lexicons", async () => {
  const query = (required) =>
    lexicon("com.example.get", {
      main: {
        type: "query",
        parameters: { type: "params", required, properties: { a: { type: "string" } } },
      },
    });
  const files = (type, required) => ({
    "lexicons/draft.json": post(type, "com.example.temp.post"),
    "lexicons/theirs.json": post(type, "org.other.post"),
    "lexicons/org/other/cut.json": `{"${type}`,
    "lexicons/get.json": query(required),
  });
  const config = (more) => ({
    "tspconfig.yaml": `options: { typespec-lexicon: { namespaces: [com.example.*], ${more} } }`,
  });
  const app = repository({ ...config(""), ...files("string", ["a"]) });
  app.write(files("integer", []));
  expect((await app.check()).stdout).toContain("2 breaks");
  expect((await app.check("--ignore", "'com.example.temp.*'", "--servers-first")).stdout).toMatch(
    /\b0 breaks.*\b1 notice/,
  );
  app.write(config("ignore: [com.example.temp.*], servers-first: true"));
  expect((await app.cliIn("lexicons/org", "breaking", "--against", "HEAD")).stdout).toMatch(
    /\b0 breaks.*\b1 notice/,
  );
});
