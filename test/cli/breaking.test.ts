import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { lexicon, project, record } from "../support/project.js";

const post = (maxLength, more = { note: { type: "string" } }) =>
  lexicon("com.example.post", { main: record({ text: { type: "string", maxLength }, ...more }) });
const against = (app, ...flags) => app.cli("breaking", "--against", "old", ...flags);

test("a breaking change is reported with its path, its old and new values, and who is affected", async () => {
  const app = project({ "old/post.json": post(300), "lexicons/post.json": post(200) });
  const { status, stdout } = await against(app);
  expect(status).toBe(1);
  expect(stdout).toContain("com.example.post defs.main.record.properties.text.maxLength");
  expect(stdout).toMatch(/\b300\b.*\b200\b[^]*stored data/);

  expect(JSON.parse((await against(app, "--json")).stdout)).toEqual({
    breaking: true,
    findings: [
      {
        id: "com.example.post#main/record/properties/text/maxLength:=200",
        severity: "break",
        lexicon: "com.example.post",
        path: "defs.main.record.properties.text.maxLength",
        message: expect.any(String),
        old: 300,
        new: 200,
        hurts: ["stored-data"],
        reach: ["record"],
        affects: ["stored-data"],
        accepted: false,
      },
    ],
  });
});

test("a field whose name holds half a surrogate pair is compared like any other", async () => {
  const odd = (type) => post(300, { "a\ud800": { type } });
  const app = project({ "old/post.json": odd("string"), "lexicons/post.json": odd("integer") });
  const { status, stdout } = await against(app, "--json");
  expect(status).toBe(1);
  const [{ id }] = JSON.parse(stdout).findings;
  expect((await against(app, "--accept", id)).status).toBe(0);
});

test("the exit status is 0 when there are only notices", async () => {
  const app = project({ "old/post.json": post(300), "lexicons/post.json": post(300, {}) });
  expect(await against(app)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("notice:"),
  });
});

test("--accept allows one change, but not a different change or a later one at the same path", async () => {
  const app = project({ "old/post.json": post(300), "lexicons/post.json": post(200) });
  const [, id] = /--accept (\S+)/.exec((await against(app)).stdout);
  expect((await against(app, "--accept", id)).status).toBe(0);

  for (const next of [post(200, { note: { type: "integer" } }), post(100)]) {
    app.write({ "lexicons/post.json": next });
    expect((await against(app, "--accept", id)).status).toBe(1);
  }
});

test("a nested folder can be compared with a git ref", async () => {
  const app = project({ "app/json/a b/post.json": post(300), "elsewhere.json": "{" });
  const git = (...args) =>
    app.run("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args]);
  await git("init", "-q");
  await git("add", "app", "elsewhere.json");
  await git("commit", "-qm", "First");
  const check = (ref) => app.cli("breaking", "app/json", `--against=${ref}`);
  expect((await check("HEAD")).status).toBe(0);
  expect((await check("nope")).status).toBe(2);
  expect((await check("--help")).status).toBe(2);

  rmSync(app.path("app/json/a b"), { recursive: true });
  expect(await check("HEAD")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/com\.example\.post[^]*removed/),
  });
});

test.each([
  ["is empty", { "old/readme.txt": "" }, /^error: .*\bold\b/],
  ["is truncated", { "old/post.json": '{"lexicon": 1,' }, /^error: [^]*old\/post\.json: line 1/],
  ["is invalid", { "old/post.json": post("many") }, /text\.maxLength.*"many"/],
])("a baseline that %s fails the check", async (_, files, message) => {
  const { status, stderr } = await against(project({ ...files, "lexicons/post.json": post(300) }));
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});

test("a malformed lexicon is skipped only while it is unchanged", async () => {
  const space = (key) => lexicon("org.other.space", { main: { type: "float", key } });
  const app = project({
    "old/post.json": post(1),
    "lexicons/post.json": post(1),
    "old/s.json": space(1),
    "lexicons/s.json": space(1),
  });
  expect((await against(app)).status).toBe(0);
  app.write({ "lexicons/s.json": space(2) });
  expect((await against(app)).status).toBe(1);
});
