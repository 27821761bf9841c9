import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { outside, usePackedTarball } from "../support/packed.js";
import { lexicon, record } from "../support/project.js";

const packed = usePackedTarball();
const TOOLS = { pnpm: "pnpm@10", yarn1: "yarn@1", yarn4: "@yarnpkg/cli-dist@4", bun: "bun@1" };
const INIT = ["init", "--namespace", "com.example.*", "--import"];
const registry = execFileSync("npm", ["config", "get", "registry"], { encoding: "utf8" }).trim();

beforeAll(() => {
  for (const [name, spec] of Object.entries(TOOLS)) {
    const prefix = join(packed.folder, name);
    execFileSync("npm", ["install", "--silent", "--no-save", "--prefix", prefix, spec]);
  }
});

/** A team's project that has the tarball, and one package manager on the path. */
function team(tool, manifest = {}) {
  const env = {
    npm_config_registry: registry,
    YARN_REGISTRY: tool === "yarn1" ? registry : undefined,
    ...(tool === "yarn4" && {
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
      YARN_ENABLE_IMMUTABLE_INSTALLS: "false",
      YARN_ENABLE_TELEMETRY: "false",
      YARN_NPM_MINIMAL_AGE_GATE: "0",
    }),
    // Yarn 1 would keep an older tarball of the same name and version.
    ...(tool === "yarn1" && { YARN_CACHE_FOLDER: join(packed.folder, "yarn-cache") }),
  };
  const files = {
    "package.json": { name: "app", private: true, ...manifest },
    "lexicons/post.json": lexicon("com.example.post", {
      main: record({ text: { type: "string" } }),
    }),
    [basename(packed.tarball)]: readFileSync(packed.tarball),
  };
  const setup = outside(files, { path: [join(packed.folder, tool, "node_modules/.bin")], env });
  return { ...setup, spec: `typespec-lexicon@file:./${basename(packed.tarball)}` };
}

async function expectToBuild({ run }, manager) {
  expect(await run(manager, "run", "build:lexicons")).toMatch(/0 written, 1 unchanged\.\n/);
  await run("tsp", "compile", "typelex", "--warn-as-error");
}

test.each(["pnpm", "bun"])(
  "with %s, init installs a compiler that runs on this version of Node",
  async (manager) => {
    const setup = team(manager);
    await setup.run(manager, "add", "-D", setup.spec);
    expect(
      await setup.run(manager, manager === "bun" ? "run" : "exec", "tsp-lexicon", ...INIT),
    ).toContain("Ready");
    await expectToBuild(setup, manager);
  },
);

test("with Yarn 1, init installs the compiler first, even at the root of a workspace", async () => {
  const setup = team("yarn1", { workspaces: ["packages/*"] });
  await setup.run("yarn", "add", "-D", "-W", setup.spec);
  expect(setup.app.has("node_modules/@typespec/compiler")).toBe(false);
  expect((await setup.attempt("tsp-lexicon", "compile")).stderr).toContain(
    "install @typespec/compiler",
  );
  expect(await setup.run("yarn", "tsp-lexicon", ...INIT)).toContain("Converted 1");
  await expectToBuild(setup, "yarn");
});

test("with Yarn 4, commands ask for nodeLinker: node-modules, and work once it is set", async () => {
  const setup = team("yarn4");
  await setup.run("yarn", "add", "-D", setup.spec);
  for (const args of [INIT, INIT, ["compile"]]) {
    const { status, output } = await setup.attempt("yarn", "tsp-lexicon", ...args);
    expect([status, output.includes("Ready")], output).toEqual([1, false]);
    expect(output).toContain("yarn config set nodeLinker node-modules");
  }
  await setup.run("yarn", "config", "set", "nodeLinker", "node-modules");
  await setup.run("yarn", "install");
  expect(await setup.run("yarn", "tsp-lexicon", ...INIT)).toContain("Ready");
  await expectToBuild(setup, "yarn");
});

test("a project created by a global install still installs after the global copy is removed", async () => {
  const prefix = join(packed.folder, "global");
  const setup = team("npm");
  rmSync(setup.app.path(basename(packed.tarball)));
  await setup.run("npm", "install", "--global", "--prefix", prefix, packed.tarball);
  await setup.run(join(prefix, "bin/tsp-lexicon"), ...INIT);
  expect(readdirSync(setup.app.path("typespec-packages"))).toEqual([
    ".gitignore",
    basename(packed.tarball),
  ]);
  expect(setup.app.read("package.json") + setup.app.read("package-lock.json")).not.toContain(
    "packed-",
  );

  for (const folder of [prefix, setup.app.path("node_modules")])
    rmSync(folder, { recursive: true });
  await setup.run("npm", "ci");
  await expectToBuild(setup, "npm");
});
