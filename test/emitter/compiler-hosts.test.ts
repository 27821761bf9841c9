import { compile, NodeHost, resolveCompilerOptions } from "@typespec/compiler";
import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { ROOT } from "../support/build.js";
import { MAIN, NOTE, recordNamed, teamProject } from "../support/team-project.js";

const MINE = recordNamed("com.example.note", { mine: { type: "boolean" } });
const projectWith = (options) =>
  teamProject({ [NOTE]: MINE, "typelex/externals.tsp": "" }, options);

/** Emits through a host with this `writeFile`, and returns the codes and the logged notes. */
async function emitWith(app, writeFile) {
  const entrypoint = app.path(MAIN);
  const [options] = await resolveCompilerOptions(NodeHost, { entrypoint, cwd: app.dir });
  const notes = [];
  const logSink = { log: ({ message }) => notes.push(message) };
  const program = await compile({ ...NodeHost, logSink, writeFile }, entrypoint, options);
  return { codes: program.diagnostics.map(({ code }) => code), notes };
}
const toDisk = async (...args) => await NodeHost.writeFile(...args);

test("a second copy of the compiler does not overwrite a handwritten lexicon", async () => {
  const app = projectWith("handwritten: [com.example.note]");
  const copy = "node_modules/@typespec/compiler";
  cpSync(`${ROOT}/${copy}`, app.path(copy), {
    recursive: true,
    filter: (path) => !/\.(map|ts)$/.test(path),
  });
  app.link("node_modules/@typespec/node_modules", `${ROOT}/node_modules`);
  const { status, output } = await app.run(process.execPath, [
    `${copy}/cmd/tsp.js`,
    "compile",
    MAIN,
  ]);
  expect([status, app.json(NOTE)]).toEqual([1, MINE]);
  expect(output).toContain("overwrites-vendored");
});

test("a host that wraps the disk does not overwrite a handwritten lexicon", async () => {
  const app = projectWith("handwritten: [com.example.note]");
  const { codes } = await emitWith(app, toDisk);
  expect([codes, app.json(NOTE)]).toEqual([["typespec-lexicon/overwrites-vendored"], MINE]);
});

test("with a host that wraps the disk, the user's JSON is backed up and the emitter's output is not", async () => {
  const app = projectWith();
  expect((await emitWith(app, toDisk)).notes).toEqual([expect.stringContaining("copies/1")]);
  app.replace(MAIN, "300", "400");
  expect((await emitWith(app, toDisk)).notes).toEqual([]);
  expect([app.copies(), app.json(`.tsp-lexicon/copies/1/${NOTE}`)]).toEqual([[`1/${NOTE}`], MINE]);
  expect(app.read(NOTE)).toContain("400");
});

test("with an in-memory host, files are written to the host and not to disk", async () => {
  const app = projectWith();
  const written = [];
  await emitWith(app, async (path) => void written.push(path));
  expect([written, app.json(NOTE)]).toEqual([[app.path(NOTE)], MINE]);
});
