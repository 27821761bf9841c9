import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { delimiter } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/build.js";
import { CLI, lexicon, object, project, record } from "../support/project.js";
import { hasTerminal, onTerminal } from "../support/terminal.js";

const FLAGS = ["--namespace", "com.example.*", "--no-install"];
const init = (app, ...flags) => app.cli("init", ...FLAGS, ...flags);
const snapshot = (app) =>
  [
    "package.json",
    "tspconfig.yaml",
    ".vscode/extensions.json",
    "typelex/main.tsp",
    "typelex/externals.tsp",
  ].map(app.read);
const OWN = {
  "lexicons/com/example/note.json": lexicon("com.example.note", {
    main: { description: "Mine.", ...record({ a: { type: "ref", ref: "org.other.thing" } }) },
  }),
  "lexicons/org/other/thing.json": lexicon("org.other.thing", { main: object() }),
};

test("init in an empty folder gives a project with no warnings, and a second init changes nothing", async () => {
  const app = project();
  expect((await init(app)).status).toBe(0);
  expect(app.json("package.json")).toMatchObject({
    scripts: { "build:lexicons": "tsp-lexicon compile" },
    devDependencies: {
      "typespec-lexicon": `file:${ROOT}`,
      "@typespec/compiler": expect.any(String),
    },
  });
  expect(app.read("tspconfig.yaml")).toContain("typespec-lexicon/recommended");
  const before = snapshot(app);

  expect((await app.tsp("compile", "typelex", "--warn-as-error")).status).toBe(0);
  expect((await app.cli("compile", "com.example.*", "--check", "--warn-as-error")).status).toBe(0);
  expect(app.json("lexicons/com/example/note.json").defs.main.type).toBe("record");
  expect((await app.cli("init", "--no-install")).status).toBe(0);
  expect(snapshot(app)).toEqual(before);
});

test.each(["pub.my-app.*", "com.string.*", "global.example.*"])(
  "the starter lexicon compiles in the namespace %s",
  async (pattern) => {
    const app = project();
    await app.cli("init", "--namespace", pattern, "--no-install");
    expect((await app.cli("compile", pattern, "--warn-as-error")).status).toBe(0);
    expect(app.list("lexicons")).toEqual([`${pattern.slice(0, -1).replaceAll(".", "/")}note.json`]);
  },
);

test("init keeps the user's files, comments and formatting", async () => {
  const app = project({
    "package.json":
      '{\r\n\t"name": "app",\r\n\t"files": ["a", "b"],\r\n\t"scripts": {\r\n\t\t"dev": "vite"\r\n\t}\r\n}',
    ".vscode/extensions.json": '{\n  // Ours.\n  "recommendations": ["a.b"]\n}\n',
    "tspconfig.yaml": "# Ours.\nemit: [typespec-lexicon]",
    "typelex/main.tsp": "// mine\n",
  });
  await init(app);
  expect(app.read("package.json")).toContain(
    '\t"files": ["a", "b"],\r\n\t"scripts": {\r\n\t\t"dev": "vite",\r\n\t\t"build:lexicons"',
  );
  expect(app.read(".vscode/extensions.json")).toMatch(
    /\/\/ Ours\.[^]*"a\.b",\s+"typespec\.typespec-vscode"/,
  );
  expect(app.read("tspconfig.yaml")).toMatch(/^# Ours.\nemit: \[typespec-lexicon\]\nlinter:/);
  expect(app.read("typelex/main.tsp")).toBe("// mine\n");
});

test("init writes nothing if package.json is broken, or the namespace is invalid or missing", async () => {
  const app = project({ "package.json": '{\n  "name": \n}' });
  expect(await init(app)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("package.json:3"),
  });
  app.write({ "package.json": "{}" });
  expect((await app.cli("init", "--namespace", "example")).status).toBe(2);
  expect(await app.run(process.execPath, [CLI, "init"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--namespace"),
  });
  expect(app.has("typelex")).toBe(false);
});

test("init reads the namespace from a pipe or a typelex script, and does not hang on an idle pipe", async () => {
  const args = [CLI, "init", "--no-install"];
  const piped = project();
  await piped.run(process.execPath, args, { input: "org.example.*\n" });
  expect(piped.read("typelex/main.tsp")).toContain("org.example.note");

  const earlier = project({
    "package.json": { scripts: { "build:typelex": "typelex compile net.example.*" } },
  });
  await earlier.run(process.execPath, args);
  expect(earlier.read("typelex/main.tsp")).toContain("net.example.note");

  const [status] = await once(spawn(process.execPath, args, { cwd: project().dir }), "exit");
  expect(status).toBe(2);
});

test("init in a subfolder finds the repository's lexicons folder", async () => {
  const app = project({ ...OWN, ".git/HEAD": "", "web/package.json": {} });
  await app.run(process.execPath, [CLI, "init", ...FLAGS], { cwd: app.path("web") });
  expect(app.read("web/tspconfig.yaml")).toContain("{project-root}/../lexicons");
  expect(app.read("web/typelex/externals.tsp")).toContain("org.other.thing");
});

test("init suggests importing existing JSON, and the starter lexicon does not overwrite it", async () => {
  const app = project(OWN);
  expect((await init(app)).stderr).toContain("tsp-lexicon init --import");
  expect(app.read("typelex/main.tsp")).toContain("com.example.note2");

  expect((await init(app, "--import")).status).toBe(0);
  const { status, stderr } = await app.cli("compile", "com.example.*");
  expect([status, stderr]).toEqual([0, ""]);
  expect(app.json("lexicons/com/example/note.json")).toEqual(OWN["lexicons/com/example/note.json"]);
});

test.skipIf(!hasTerminal)(
  "on a terminal, init prompts until the namespace is valid, and uses colour",
  async () => {
    const app = project(OWN);
    const dialogue = [
      ["you own", "nonsense!"],
      ["you own", "com.example"],
      ["Convert", "y"],
    ];
    const { status, output, unanswered } = await onTerminal(
      app.dir,
      ["init", "--no-install"],
      dialogue,
    );
    expect([status, unanswered]).toEqual([0, []]);
    expect(output).toContain("\u001b[32m");
    expect((await app.cli("compile", "com.example.*", "--check", "--warn-as-error")).status).toBe(
      0,
    );
  },
);

// The package test installs for real, with npm. This one checks which manager is called, and its arguments.
test.skipIf(process.platform === "win32")(
  "init installs with the project's package manager",
  async () => {
    const app = project({
      "pnpm-lock.yaml": "",
      "bin/pnpm": '#!/bin/sh\necho "$@" > called\nexit 3',
    });
    chmodSync(app.path("bin/pnpm"), 0o755);
    const env = { PATH: app.path("bin") + delimiter + process.env.PATH };
    const { status, stderr } = await app.run(
      process.execPath,
      [CLI, "init", "--namespace", "com.example.*"],
      { env },
    );
    expect(app.read("called")).toContain(
      `add -D typespec-lexicon@file:${ROOT} @typespec/compiler@`,
    );
    expect(status).toBe(1);
    expect(stderr).toContain("pnpm add -D");
  },
);
