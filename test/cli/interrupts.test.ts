import { expect, test } from "vitest";
import { CLI, start } from "../support/project.js";
import { NOTE, teamProject } from "../support/team-project.js";

/** Loaded before the command: signals the process just before the first lexicon is renamed into place. */
const signalWhileWriting = (signal) => `
  import fs from "node:fs";
  import { syncBuiltinESMExports } from "node:module";
  const rename = fs.renameSync;
  fs.renameSync = (from, to) => {
    if (to.endsWith("note.json")) process.kill(process.pid, "${signal}");
    rename(from, to);
  };
  syncBuiltinESMExports();`;

async function interrupted(signal) {
  const app = teamProject({ "signal.mjs": signalWhileWriting(signal) });
  const args = ["--import", "./signal.mjs", CLI, "compile"];
  const { child, done } = start(process.execPath, args, { cwd: app.dir });
  await done;
  expect(child.signalCode).toBe(signal);
  return app;
}

test.each(["SIGINT", "SIGTERM"])(
  "%s stops a build only after its files are written",
  async (signal) => {
    const app = await interrupted(signal);
    expect(app.list("lexicons")).toEqual([NOTE.replace("lexicons/", "")]);
  },
);

test("the next build removes the temporary files of one that was killed", async () => {
  const app = await interrupted("SIGKILL");
  expect(app.list("lexicons")).toEqual([expect.stringMatching(/\.tmp$/)]);
  await app.cli("compile");
  expect(app.list("lexicons")).toEqual([NOTE.replace("lexicons/", "")]);
});

test("a build with no changes also removes leftover temporary files", async () => {
  const app = teamProject();
  await app.cli("compile");
  await app.cli("compile");
  const leftovers = ["lexicons/com/example/", "typelex/", ""].map(
    (folder) => `${folder}.tsp-lexicon-${process.pid}-0.tmp`,
  );
  for (const path of leftovers) app.write({ [path]: "{" });
  await app.cli("compile");
  expect(leftovers.filter((path) => app.has(path))).toEqual([]);
});

test("a build removes a temporary file from a folder that holds nothing else", async () => {
  const path = `lexicons/org/new/.tsp-lexicon-${process.pid}-0.tmp`;
  const app = teamProject({ [path]: "{" });
  await app.cli("compile");
  expect(app.has(path)).toBe(false);
});
