// Builds dist/: the compiled meta-schema, the bundled library and command, and their types.
import Ajv from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { build } from "esbuild";
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import ts from "typescript";

const SCHEMA = "src/lexicon/lexicon.schema.json";
const GENERATED = "src/lexicon/generated";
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
  await build({
    entryPoints: { index: "src/index.ts", "tsp-index": "src/tsp-index.ts", cli: "src/cli/main.ts" },
    outdir: "dist",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "neutral",
    target: "node20",
    // Every build needs the identifier syntax (0BSD), which is a dozen tiny modules.
    external: ["node:*", ...installed.filter((name) => name !== "@atcute/lexicons")],
    logLevel: "warning",
  });
  copyFileSync(SCHEMA, "dist/lexicon.schema.json");
}

function emitTypes() {
  const { compilerOptions } = readJson("tsconfig.json");
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, ".");
  const program = ts.createProgram(["src/index.ts"], {
    ...options,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    outDir: "dist/types",
  });
  program.emit(program.getSourceFile("src/index.ts"));
}

rmSync("dist", { recursive: true, force: true });
compileMetaSchema();
await bundle();
emitTypes();
