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
import { BuildError } from "./build-error.js";
import { bundleSandbox, sandboxApart } from "./bundle-sandbox.js";
import { rawText } from "./bundling.js";
import { esbuildCoverage } from "./instrument.js";
import { packagesOfBuilds } from "./licenses/installed.js";
import { licenseNotices } from "./licenses/notices.js";
import { compileMetaSchema, SCHEMA } from "./meta-schema.js";

/** Dependencies that are bundled even though users install them, because every build loads their many modules. */
const BUNDLED = ["@atcute/lexicons"];
const output = new Map();
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

/** Makes the code that every `tsp compile` runs import only the compiler modules that are already loaded. */
const compilerInParts = {
  name: "compiler-in-parts",
  setup(bundler) {
    const parts = resolve("src/library/fast-compiler-imports.ts");
    const isAlwaysRun =
      /[\\/]src[\\/](library|emitter|linter|index|tsp-index|workflows[\\/]compile[\\/](emit-to-disk|program[\\/]user-sources))/;
    bundler.onResolve({ filter: /^@typespec\/compiler$/ }, ({ importer }) =>
      importer !== parts && isAlwaysRun.test(importer) ? { path: parts } : undefined,
    );
  },
};

// Start-up time is mostly module loading, so the source is bundled into a few files. The library is bundled separately
// from the command, whose many dynamic imports would split their shared code into about fifty chunks.
async function bundle() {
  const { dependencies, peerDependencies } = readJson("package.json");
  const installed = Object.keys({ ...dependencies, ...peerDependencies });
  const createBundle = (entryPoints, plugins, chunkNames) =>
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
      plugins: [rawText, esbuildCoverage, ...plugins],
      logLevel: "warning",
    });
  const results = await Promise.all([
    createBundle(
      {
        index: "src/index.ts",
        "tsp-index": "src/tsp-index.ts",
        // An entry point has a fixed file name, which `browser` in package.json needs to leave it out.
        "emit-to-disk": "src/workflows/compile/emit-to-disk.ts",
      },
      [compilerInParts],
      "library-[name]-[hash]",
    ),
    createBundle({ cli: "src/cli/main.ts" }, [sandboxApart], "[name]-[hash]"),
  ]);
  for (const { path, text } of results.flatMap(({ outputFiles }) => outputFiles))
    output.set(path, text);
  output.set(resolve("dist/lexicon.schema.json"), readFileSync(SCHEMA, "utf8"));
  output.set(resolve("dist/BUNDLED-LICENSES.txt"), licenseNotices(packagesOfBuilds(results)));
}

function emitTypes() {
  const { compilerOptions } = readJson("tsconfig.json");
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, ".");
  const entries = ["src/index.ts", "src/sandbox/index.ts"];
  const program = ts.createProgram(entries, {
    ...options,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    outDir: "dist/types",
  });
  // Only the declarations that the entries' own declarations import, directly or not, are published.
  const published = new Set(entries.map((entry) => resolve(entry)));
  for (const file of published) {
    const source = program.getSourceFile(file);
    if (!source) throw new BuildError(`The published types import ${file}, which does not exist.`);
    program.emit(source, (path, text) => {
      output.set(resolve(path), text);
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (fileName.startsWith("."))
          published.add(resolve(dirname(file), fileName.replace(/\.js$/, ".ts")));
      }
    });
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

try {
  compileMetaSchema();
  await bundle();
  for (const [path, text] of await bundleSandbox()) output.set(resolve(path), text);
  // @typespec/bundler bundles every export for a browser, and `browser` in package.json can only leave out a file
  // that is imported, not an entry point.
  output.set(resolve("dist/sandbox.js"), 'export * from "./sandbox/index.js";\n');
  emitTypes();
  writeOutput();
} catch (error) {
  if (!(error instanceof BuildError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
