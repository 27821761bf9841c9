import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { ROOT } from "./build.js";
import { project } from "./project.js";

/** Packs the checkout before the tests of a file. */
export function usePackedTarball() {
  const packed = { folder: mkdtempSync(join(tmpdir(), "packed-")), tarball: "" };
  beforeAll(() => {
    execFileSync("npm", ["pack", "--silent", "--pack-destination", packed.folder], { cwd: ROOT });
    packed.tarball = join(packed.folder, readdirSync(packed.folder)[0]);
  });
  afterAll(() => rmSync(packed.folder, { recursive: true }));
  return packed;
}

/** A project outside the checkout, with the checkout's tools off PATH. `run` asserts exit status 0. */
export function outside(files = {}, { path = [], env: more = {} } = {}) {
  const app = project(files, []);
  const paths = process.env.PATH.split(delimiter).filter((each) => !each.includes("node_modules"));
  const env = { ...more, PATH: [app.path("node_modules/.bin"), ...path, ...paths].join(delimiter) };
  const attempt = (command, ...args) => app.run(command, args, { env });
  const run = async (command, ...args) => {
    const { status, output } = await attempt(command, ...args);
    expect(status, output).toBe(0);
    return output;
  };
  return { app, run, attempt };
}
