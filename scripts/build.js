// Builds dist/: the compiled meta-schema, the bundled library and command, and their types.
import Ajv from "ajv";
import standalone from "ajv/dist/standalone/index.js";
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

const SCHEMA = "src/lexicon/lexicon.schema.json";
const GENERATED = "src/lexicon/generated";
/** What users do not install is bundled. So are these, which every build loads, and which are many modules. */
const BUNDLED = ["@atcute/lexicons"];
const output = new Map();
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

// ajv runs here, so that users neither install it nor wait for it to compile the schema.
function compileMetaSchema() {
  const ajv = new Ajv({
    allErrors: true,
    allowUnionTypes: true,
    inlineRefs: false,
    // Counting code points would need ajv at run time, and NSIDs are ASCII.
    unicode: false,
    logger: false,
    code: { source: true, esm: true },
  });
  mkdirSync(GENERATED, { recursive: true });
  writeFileSync(`${GENERATED}/validate.js`, standalone(ajv, ajv.compile(readJson(SCHEMA))));
  writeFileSync(
    `${GENERATED}/validate.d.ts`,
    'export declare const validate: import("ajv").ValidateFunction;\n',
  );
}

// Start-up time is mostly module loading, so the source is bundled into a few files.
async function bundle() {
  const { dependencies, peerDependencies } = readJson("package.json");
  const installed = Object.keys({ ...dependencies, ...peerDependencies });
  const result = await build({
    write: false,
    metafile: true,
    entryPoints: { index: "src/index.ts", "tsp-index": "src/tsp-index.ts", cli: "src/cli/main.ts" },
    outdir: "dist",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "neutral",
    mainFields: ["module", "main"],
    target: "node20",
    external: ["node:*", "crypto", ...installed.filter((name) => !BUNDLED.includes(name))],
    plugins: [rawText, sandboxApart],
    logLevel: "warning",
  });
  for (const { path, text } of result.outputFiles) output.set(path, text);
  output.set(resolve("dist/lexicon.schema.json"), readFileSync(SCHEMA, "utf8"));
  output.set(resolve("dist/BUNDLED-LICENSES.txt"), licensesOf([result]));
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
