import { expect, test } from "vitest";
import manifest from "../../package.json";
import { CLI, project } from "../support/project.js";

const COMMANDS = [
  "init",
  "compile",
  "import",
  "lint",
  "pull",
  "validate",
  "sample",
  "scopes",
  "generate",
  "dev",
  "breaking",
  "status",
  "publish",
  "unpublish",
];

test("--version prints the version, and --help lists every command", async () => {
  const app = project();
  expect(await app.cli("--version")).toMatchObject({ status: 0, stdout: `${manifest.version}\n` });
  const { stdout } = await app.cli("--help");
  for (const command of COMMANDS) expect(stdout).toContain(`  ${command} `);
});

test.each(COMMANDS)("%s --help has examples", async (command) => {
  const { status, stdout } = await project().cli(command, "--help");
  expect(status).toBe(0);
  expect(stdout).toContain(`Examples:\n  tsp-lexicon ${command}`);
});

test.each([
  [[], "Usage:"],
  [["constructor"], '"constructor"'],
  [["--nope"], "--nope"],
  [["import", "no-such-folder", "--out", "x"], "no-such-folder"],
  [["import", "."], "--out"],
  [["compile"], "com.example.*"],
  [["compile", "com.*.x"], /"com\.\*\.x".*pattern/],
  [["compile", "com.example.*"], "tsp-lexicon init"],
  [["breaking", "."], "--against"],
  [["unpublish", "com.example.*"], /com\.example\.\*.*NSID/],
  [["status", "com.example.*", "--dns-server", "nowhere"], "--dns-server"],
  [["publish", "com.example.*", "--password=hunter2"], "--password"],
  [["publish", "com.example.*", "--service", "http://me:hunter2@127.0.0.1"], "--service"],
])("%j is a usage error, printed with no stack trace or password", async (args, message) => {
  const { status, stderr, stdout } = await project().cli(...args);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/hunter2|\n\s+at /);
});

test("no terminal escape codes are written to a pipe, even in CI or from a file name", async () => {
  const app = project({ "in/\u001b[31m.json": "{" });
  const env = { CI: "true", FORCE_COLOR: "1" };
  const { output } = await app.run(process.execPath, [CLI, "import", "in", "--out", "out"], {
    env,
  });
  expect(output).toMatch(/31m\.json.*JSON/);
  expect(output).not.toContain("\u001b");
});
