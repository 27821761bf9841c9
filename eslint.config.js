import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import { builtinModules } from "node:module";
import ts from "typescript-eslint";

/** Each folder of src/, and the folders that it may import from besides common/. */
const LAYERS = {
  common: [],
  lexicon: [],
  checks: ["lexicon"],
  data: ["lexicon"],
  library: ["lexicon"],
  emitter: ["lexicon", "checks", "library"],
  linter: ["lexicon", "checks", "library", "emitter"],
  importer: ["lexicon", "checks", "library", "emitter"],
  generators: ["lexicon", "checks", "data"],
  network: ["lexicon", "checks"],
  disk: ["lexicon", "data"],
  project: ["lexicon", "checks", "data", "library", "emitter", "importer", "generators", "disk"],
  sandbox: ["lexicon", "data", "generators", "disk", "project"],
  cli: [
    "sandbox",
    "lexicon",
    "checks",
    "data",
    "library",
    "emitter",
    "importer",
    "generators",
    "network",
    "disk",
    "project",
  ],
};
const NEEDS_NODE = ["network", "disk", "project", "sandbox", "cli"];
const KNOWS_NO_TYPESPEC = ["common", "lexicon", "checks", "data", "network"];

/** What may be imported from node:fs outside the gate: nothing that writes or deletes. */
const READING =
  `Stats FSWatcher closeSync createReadStream existsSync lstatSync readdirSync readFileSync
  readSync realpathSync statSync watch`.split(/\s+/);
const GATE_ONLY = "Only src/disk/gate writes or deletes. Hand it a plan.";
const WRITING = {
  paths: [
    ...["fs", "node:fs"].map((name) => ({ name, allowImportNames: READING, message: GATE_ONLY })),
    ...["fs/promises", "node:fs/promises"].map((name) => ({ name, message: GATE_ONLY })),
  ],
  patterns: [
    {
      regex: "/gate/(replace|backups|copies|destinations|temporary-files)\\.js$",
      message: GATE_ONLY,
    },
  ],
  syntax: [
    "ImportExpression[source.value=/^(node:)?fs/]",
    "CallExpression[callee.property.name=/^(writeFile|mkdirp|rm|getBuiltinModule)$/]",
    "CallExpression[callee.name='emitFile']",
  ].map((selector) => ({ selector, message: GATE_ONLY })),
};

function layerRules([layer, listed]) {
  const allowed = ["common", ...listed];
  const others = Object.keys(LAYERS).filter((name) => name !== layer && !allowed.includes(name));
  const patterns = [
    {
      regex: `^(\\.\\./)+((${others.join("|")})/|(tsp-)?index\\.js$)`,
      message: `${layer}/ may import only from: ${allowed.join(", ")}.`,
    },
  ];
  const isPortable = !NEEDS_NODE.includes(layer);
  if (isPortable) {
    patterns.push({
      regex: `^(node:|(${builtinModules.join("|")})$)`,
      message: `${layer}/ also runs in browsers.`,
    });
  }
  if (KNOWS_NO_TYPESPEC.includes(layer)) {
    patterns.push({ regex: "^@typespec/", message: `${layer}/ knows nothing of TypeSpec.` });
  }
  // no-restricted-imports does not see import(), so the same patterns are given as selectors.
  const dynamicImports = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll("/", "\\x2F")}/]`,
    message,
  }));
  const rules = (writing) => ({
    "no-restricted-imports": [
      "error",
      { paths: writing.paths, patterns: [...patterns, ...writing.patterns] },
    ],
    "no-restricted-syntax": ["error", ...dynamicImports, ...writing.syntax],
    "no-restricted-globals": isPortable ? ["error", "process", "Buffer", "require"] : "off",
  });
  const gate = {
    files: ["src/disk/gate/**"],
    rules: rules({ paths: [], patterns: [], syntax: [] }),
  };
  return [
    { files: [`src/${layer}/**`], rules: rules(WRITING) },
    ...(layer === "disk" ? [gate] : []),
  ];
}

export default defineConfig(
  globalIgnores(["**/dist/", "src/lexicon/generated/", "examples/*/src/lexicons/", ".scratch/"]),
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["test/playground/**", "test/generators/site.test.ts", "src/generators/docs/*.js"],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ["src/**/*.ts", "playground/src/**/*.ts"],
    extends: [ts.configs.strict],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-unsafe-argument": "error",
      "@typescript-eslint/no-unsafe-member-access": "error",
      "@typescript-eslint/no-unsafe-return": "error",
    },
  },
  Object.entries(LAYERS).flatMap(layerRules),
);
