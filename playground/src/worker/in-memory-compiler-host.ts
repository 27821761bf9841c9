import { getSourceFileKindFromExt, type CompilerHost } from "@typespec/compiler";
// The compiler's own .tsp files import these two by path, and its package does not export them.
import * as intrinsics from "../../../node_modules/@typespec/compiler/dist/src/lib/intrinsic/tsp-index.js";
import * as standard from "../../../node_modules/@typespec/compiler/dist/src/lib/tsp-index.js";
import { createOverlayHost } from "../../../src/library/overlay-compiler-host.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../../src/library/library-names.js";
import { $linter } from "../../../src/linter/index.js";
import * as library from "../../../src/tsp-index.js";

export const PROJECT_DIR = "/project";
const COMPILER_DIR = "/compiler";
const LIBRARY_DIR = `/node_modules/${LIBRARY_NAME}`;
const ALIAS_DIR = `/node_modules/${TYPELEX_ALIAS}`;

const sources = import.meta.glob<string>(
  ["../../../node_modules/@typespec/compiler/lib/**/*.tsp", "../../../lib/*.tsp"],
  { query: "?raw", import: "default", eager: true, exhaustive: true },
);

/** The only code that a source can import, so nothing typed or linked is ever run. */
const modules = new Map<string, object>([
  [`${COMPILER_DIR}/dist/src/lib/intrinsic/tsp-index.js`, intrinsics],
  [`${COMPILER_DIR}/dist/src/lib/tsp-index.js`, standard],
  [`${LIBRARY_DIR}/dist/tsp-index.js`, library],
  [`${LIBRARY_DIR}/dist/index.js`, { $lib: library.$lib, $linter }],
]);

const manifest = JSON.stringify({
  name: LIBRARY_NAME,
  main: "dist/index.js",
  tspMain: "lib/main.tsp",
});
const files = new Map<string, string>([
  ...Object.entries(sources).map(([path, text]): [string, string] => {
    const root = path.includes("@typespec/compiler") ? COMPILER_DIR : LIBRARY_DIR;
    return [root + path.slice(path.lastIndexOf("/lib/")), text];
  }),
  ...[...modules.keys()].map((path): [string, string] => [path, ""]),
  [`${LIBRARY_DIR}/package.json`, manifest],
  [`${PROJECT_DIR}/main.tsp`, ""],
  // So that a project's main.tsp can be pasted as it is.
  [`${PROJECT_DIR}/externals.tsp`, ""],
]);

function rejectNotFound(path: string): Promise<never> {
  return Promise.reject(
    Object.assign(new Error(`The playground has no ${path}.`), { code: "ENOENT" }),
  );
}

const memoryHost = createOverlayHost(
  {
    ...{
      readFile: rejectNotFound,
      readUrl: rejectNotFound,
      readDir: rejectNotFound,
      stat: rejectNotFound,
    },
    ...{ writeFile: rejectNotFound, mkdirp: rejectNotFound, rm: rejectNotFound },
    realpath: async (path) => path,
    getExecutionRoot: () => COMPILER_DIR,
    getLibDirs: () => [`${COMPILER_DIR}/lib/std`],
    getJsImport: async (path) => modules.get(path) ?? rejectNotFound(path),
    getSourceFileKind: getSourceFileKindFromExt,
    fileURLToPath: (url) => url.replace(/^file:\/\//, ""),
    pathToFileURL: (path) => `file://${path}`,
    logSink: { log() {} },
  },
  files,
);

const unalias = (path: string): string => path.replace(ALIAS_DIR, LIBRARY_DIR);

/** A host that holds the compiler's and the library's files in memory, and can reach nothing else. */
export const host: CompilerHost = {
  ...memoryHost,
  readFile: (path) => memoryHost.readFile(unalias(path)),
  stat: (path) => memoryHost.stat(unalias(path)),
  realpath: (path) => memoryHost.realpath(unalias(path)),
};
