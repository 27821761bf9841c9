// Builds dist/: the compiled meta-schema, the bundled library and command, and their types.
import { build } from "esbuild";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import ts from "typescript";
import { bundleSandbox, sandboxApart } from "./bundle-sandbox.js";
import { licensesOf, rawText } from "./bundling.js";
import { compileMetaSchema, SCHEMA } from "./meta-schema.js";

/** What users do not install is bundled. So are these, which every build loads, and which are many modules. */
const BUNDLED = ["@atcute/lexicons"];
const output = new Map();
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

/** Gives the code that every `tsp compile` runs only the parts of the compiler that are loaded anyway. */
const compilerInParts = {
  name: "compiler-in-parts",
  setup(bundler) {
    const parts = resolve("src/library/compiler-parts.ts");
    const isAlwaysRun =
      /[\\/]src[\\/](library|emitter|linter|index|tsp-index|project[\\/](emit-to-disk|compile[\\/]own-sources))/;
    bundler.onResolve({ filter: /^@typespec\/compiler$/ }, ({ importer }) =>
      importer !== parts && isAlwaysRun.test(importer) ? { path: parts } : undefined,
    );
  },
};

// Start-up time is mostly module loading, so the source is bundled into a few files. The library is bundled apart
// from the command, whose many entries would split what they share into some fifty.
async function bundle() {
  const { dependencies, peerDependencies } = readJson("package.json");
  const installed = Object.keys({ ...dependencies, ...peerDependencies });
  const bundleOf = (entryPoints, plugins, chunkNames) =>
    build({
      write: false,
      metafile: true,
      entryPoints,
      chunkNames,
      outdir: "dist",
      bundle: true,
      splitting: true,
      minifyWhitespace: true,
      lineLimit: 200,
      format: "esm",
      platform: "neutral",
      mainFields: ["module", "main"],
      target: "node20",
      external: ["node:*", "crypto", ...installed.filter((name) => !BUNDLED.includes(name))],
      plugins: [rawText, ...plugins],
      logLevel: "warning",
    });
  const results = await Promise.all([
    bundleOf(
      { index: "src/index.ts", "tsp-index": "src/tsp-index.ts" },
      [compilerInParts],
      "library-[name]-[hash]",
    ),
    bundleOf({ cli: "src/cli/main.ts" }, [sandboxApart], "[name]-[hash]"),
  ]);
  for (const { path, text } of results.flatMap(({ outputFiles }) => outputFiles))
    output.set(path, text);
  output.set(resolve("dist/lexicon.schema.json"), readFileSync(SCHEMA, "utf8"));
  output.set(resolve("dist/BUNDLED-LICENSES.txt"), licensesOf(results));
}

function emitTypes() {
  const { compilerOptions } = readJson("tsconfig.json");
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, ".");
  const program = ts.createProgram(["src/index.ts", "src/sandbox/index.ts"], {
    ...options,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    outDir: "dist/types",
  });
  for (const file of [
    "src/index.ts",
    "src/library/lib.ts",
    "src/library/options.ts",
    "src/linter/index.ts",
    "src/sandbox/index.ts",
  ]) {
    program.emit(program.getSourceFile(file), (path, text) => output.set(resolve(path), text));
  }
}

// Only what changed is touched: npm rebuilds a linked copy while other projects are using it.
function writeOutput() {
  for (const [path, text] of output) {
    mkdirSync(dirname(path), { recursive: true });
    if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileSync(path, text);
  }
  for (const name of readdirSync("dist", { recursive: true })) {
    const path = resolve("dist", name);
    if (!output.has(path) && statSync(path).isFile()) rmSync(path);
  }
}

compileMetaSchema();
await bundle();
for (const [path, text] of await bundleSandbox()) output.set(resolve(path), text);
emitTypes();
writeOutput();
