import { expect, test } from "vitest";
import { outside, usePackedTarball } from "../support/packed.js";

const packed = usePackedTarball();

// The official playground bundles the compiler too, and joins the bundles with an import map. Here a
// node_modules folder stands in for that map.
const BUNDLE_SCRIPT = `
import { createTypeSpecBundle } from "@typespec/bundler";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
for (const name of ["@typespec/compiler", "typespec-lexicon"]) {
  const { files, manifest } = await createTypeSpecBundle("node_modules/" + name);
  files.push({ filename: "package.json", content: JSON.stringify({ type: "module", exports: manifest.imports }) });
  for (const { filename, content } of files) {
    const path = join("browser/node_modules", name, filename);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
}`;

const COMPILE_SCRIPT = `
import * as compiler from "@typespec/compiler";
import * as library from "typespec-lexicon";

const files = new Map([["/app/main.tsp", process.argv[2]]]);
const modules = new Map();
for (const [name, bundle] of [["@typespec/compiler", compiler], ["typespec-lexicon", library]]) {
  const { typespecSourceFiles, jsSourceFiles } = bundle._TypeSpecLibrary_;
  const locate = (path) => compiler.resolvePath("/app/node_modules", name, path);
  for (const [path, text] of Object.entries(typespecSourceFiles)) files.set(locate(path), text);
  for (const [path, exports] of Object.entries(jsSourceFiles)) {
    files.set(locate(path), "");
    modules.set(locate(path), exports);
  }
}

const written = {};
const notFound = (path) => Promise.reject(Object.assign(new Error(path), { code: "ENOENT" }));
const host = {
  readFile: async (path) => files.has(path) ? compiler.createSourceFile(files.get(path), path) : notFound(path),
  stat: async (path) =>
    files.has(path) || [...files.keys()].some((each) => each.startsWith(path + "/"))
      ? { isFile: () => files.has(path), isDirectory: () => !files.has(path) }
      : notFound(path),
  readDir: notFound,
  realpath: async (path) => path,
  mkdirp: async (path) => path,
  writeFile: async (path, text) => void (written[path] = JSON.parse(text)),
  getJsImport: async (path) => modules.get(path),
  getExecutionRoot: () => "/app/node_modules/@typespec/compiler",
  getLibDirs: () => ["/app/node_modules/@typespec/compiler/lib/std"],
  getSourceFileKind: compiler.getSourceFileKindFromExt,
  fileURLToPath: (url) => url.replace("memory:", ""),
  pathToFileURL: (path) => "memory:" + path,
  logSink: { log() {} },
};
const { diagnostics } = await compiler.compile(host, "/app/main.tsp", {
  emit: ["typespec-lexicon"],
  outputDir: "/out",
  linterRuleSet: { enable: { "typespec-lexicon/camel-case": true } },
});
const codes = diagnostics.map(({ code }) => code);
console.log(JSON.stringify({ hasNodeHost: !!compiler.NodeHost, codes, written }));`;

const SOURCE = `import "typespec-lexicon";
namespace com.example.note { @rec("tid") model Main { like_count?: integer; } }`;

test("@typespec/bundler makes a browser bundle that compiles and lints a lexicon in memory", async () => {
  const { run } = outside({
    "package.json": { type: "module" },
    "bundle.js": BUNDLE_SCRIPT,
    "browser/compile.js": COMPILE_SCRIPT,
  });
  // This compiler was released with this bundler, which cannot bundle the newest compiler itself.
  const tools = ["node@24", "@typespec/compiler@1.12.0", "@typespec/bundler@0.6.0"];
  await run("npm", "install", packed.tarball, ...tools);
  await run("node", "bundle.js");

  expect(JSON.parse(await run("node", "browser/compile.js", SOURCE))).toEqual({
    hasNodeHost: false,
    codes: ["typespec-lexicon/camel-case"],
    written: {
      "/out/typespec-lexicon/com/example/note.json": {
        lexicon: 1,
        id: "com.example.note",
        defs: {
          main: {
            type: "record",
            key: "tid",
            record: { type: "object", properties: { like_count: { type: "integer" } } },
          },
        },
      },
    },
  });
});
