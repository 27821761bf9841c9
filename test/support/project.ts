import { spawn } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { runInProcess } from "./in-process.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "bin/tsp-lexicon.js");
export const TSP = join(ROOT, "node_modules/@typespec/compiler/cmd/tsp.js");

/** Starts a program. `done` gives its exit code and all that it printed. */
export function start(command, args, { cwd, env = {}, input = "" }) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  const seen = { stdout: "", stderr: "", output: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      seen[stream] += text;
      seen.output += text;
    });
  }
  child.stdin.on("error", () => {}).end(input);
  const done = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, ...seen }));
  });
  return { child, seen, done };
}

/** A project in a temporary folder, with this package installed under the given names. */
export function project(files = {}, installedAs = ["typespec-lexicon"]) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), "typespec-lexicon-")));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  const path = (name) => join(dir, name);
  const write = (entries) => {
    for (const [name, content] of Object.entries(entries)) {
      mkdirSync(dirname(path(name)), { recursive: true });
      const isRaw = typeof content === "string" || Buffer.isBuffer(content);
      writeFileSync(path(name), isRaw ? content : JSON.stringify(content, null, 2));
    }
  };
  const link = (name, target) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    symlinkSync(target, path(name), "junction");
  };
  write(files);
  for (const name of installedAs) link(`node_modules/${name}`, ROOT);

  const run = (command, args, options = {}) => start(command, args, { cwd: dir, ...options }).done;
  return {
    dir,
    path,
    write,
    link,
    run,
    cli: (...args) => runInProcess(dir, args),
    cliIn: (folder, ...args) => runInProcess(path(folder), args),
    tsp: (...args) => run(process.execPath, [TSP, ...args]),
    has: (name) => existsSync(path(name)),
    read: (name) => readFileSync(path(name), "utf8"),
    json: (name) => JSON.parse(readFileSync(path(name), "utf8")),
    list: (folder) =>
      (existsSync(path(folder)) ? readdirSync(path(folder), { recursive: true }) : [])
        .filter((name) => statSync(join(path(folder), name)).isFile())
        .map((name) => name.replaceAll("\\", "/"))
        .sort(),
  };
}

export const lexicon = (id, defs, more = {}) => ({ lexicon: 1, id, ...more, defs });
export const object = (properties = {}, more = {}) => ({ type: "object", ...more, properties });
export const record = (properties = {}, more = {}) => ({
  type: "record",
  key: "tid",
  record: object(properties, more),
});
