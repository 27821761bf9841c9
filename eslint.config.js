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
  project: ["lexicon", "checks", "data", "library", "disk"],
  workflows: [
    "lexicon",
    "checks",
    "data",
    "library",
    "emitter",
    "importer",
    "generators",
    "disk",
    "project",
  ],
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
    "workflows",
  ],
};
const NEEDS_NODE = ["network", "disk", "project", "workflows", "sandbox", "cli"];
const KNOWS_NO_TYPESPEC = ["common", "lexicon", "checks", "data", "network"];

/** What may be imported from node:fs outside WRITERS: nothing that writes or deletes. */
const READING =
  `Stats FSWatcher closeSync createReadStream existsSync lstatSync readdirSync readFileSync
  readSync realpathSync statSync watch`.split(/\s+/);
/** The folders that may write and delete: one for the user's files, and one for the sandbox's data. */
const WRITERS = { disk: "src/disk/write/**", sandbox: "src/sandbox/storage/**" };
const WRITERS_ONLY = "Only src/disk/write changes the user's files. Call applyWritePlan.";
const WRITING = {
  paths: [
    ...["fs", "node:fs"].map((name) => ({
      name,
      allowImportNames: READING,
      message: WRITERS_ONLY,
    })),
    ...["fs/promises", "node:fs/promises"].map((name) => ({ name, message: WRITERS_ONLY })),
  ],
  patterns: [
    {
      regex: "/write/(atomic-write|backups|backup-store|check-destinations)\\.js$",
      message: WRITERS_ONLY,
    },
  ],
  syntax: [
    "ImportExpression[source.value=/^(node:)?fs/]",
    "CallExpression[callee.property.name=/^(writeFile|mkdirp|rm|getBuiltinModule)$/]",
    "CallExpression[callee.name='emitFile']",
  ].map((selector) => ({ selector, message: WRITERS_ONLY })),
};

const PAIRED_DECLARATIONS = {
  selector:
    "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression']:not(:has(ArrayExpression > SpreadElement))",
  message: "Declare each value on its own line.",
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
    "no-restricted-syntax": ["error", ...dynamicImports, ...writing.syntax, PAIRED_DECLARATIONS],
    "no-restricted-globals": isPortable ? ["error", "process", "Buffer", "require"] : "off",
  });
  const writer = {
    files: [WRITERS[layer]],
    rules: rules({ paths: [], patterns: [], syntax: [] }),
  };
  return [
    { files: [`src/${layer}/**`], rules: rules(WRITING) },
    ...(layer in WRITERS ? [writer] : []),
  ];
}

export default defineConfig(
  globalIgnores([
    "**/dist/",
    "src/lexicon/generated/",
    "examples/*/src/lexicons/",
    ".scratch/",
    "coverage/",
  ]),
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["test/playground/**", "test/generators/docs-site.test.ts", "src/generators/docs/*.js"],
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
      // A new Lexicon type must not fall into a `default` unnoticed.
      "@typescript-eslint/switch-exhaustiveness-check": "error",
      "no-nested-ternary": "error",
    },
  },
  Object.entries(LAYERS).flatMap(layerRules),
);
