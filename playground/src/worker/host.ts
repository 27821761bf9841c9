import { getSourceFileKindFromExt, type CompilerHost } from "@typespec/compiler";
// The compiler's own .tsp files import these two by path, and its package does not export them.
import * as intrinsics from "../../../node_modules/@typespec/compiler/dist/src/lib/intrinsic/tsp-index.js";
import * as standard from "../../../node_modules/@typespec/compiler/dist/src/lib/tsp-index.js";
import { overlayHost } from "../../../src/library/overlay-host.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../../src/library/names.js";
import { $linter } from "../../../src/linter/index.js";
import * as library from "../../../src/tsp-index.js";

export const FOLDER = "/project";
const COMPILER = "/compiler";
const LIBRARY = `/node_modules/${LIBRARY_NAME}`;
const ALIAS = `/node_modules/${TYPELEX_ALIAS}`;

const sources = import.meta.glob<string>(
  ["../../../node_modules/@typespec/compiler/lib/**/*.tsp", "../../../lib/*.tsp"],
  { query: "?raw", import: "default", eager: true, exhaustive: true },
);

/** The only code that a source can import, so nothing typed or linked is ever run. */
const modules = new Map<string, object>([
  [`${COMPILER}/dist/src/lib/intrinsic/tsp-index.js`, intrinsics],
  [`${COMPILER}/dist/src/lib/tsp-index.js`, standard],
  [`${LIBRARY}/dist/tsp-index.js`, library],
  [`${LIBRARY}/dist/index.js`, { $lib: library.$lib, $linter }],
]);

const manifest = JSON.stringify({
  name: LIBRARY_NAME,
  main: "dist/index.js",
  tspMain: "lib/main.tsp",
});
const files = new Map<string, string>([
  ...Object.entries(sources).map(([path, text]): [string, string] => {
    const root = path.includes("@typespec/compiler") ? COMPILER : LIBRARY;
    return [root + path.slice(path.lastIndexOf("/lib/")), text];
  }),
  ...[...modules.keys()].map((path): [string, string] => [path, ""]),
  [`${LIBRARY}/package.json`, manifest],
  [`${FOLDER}/main.tsp`, ""],
  // So that a project's main.tsp can be pasted as it is.
  [`${FOLDER}/externals.tsp`, ""],
]);

function missing(path: string): Promise<never> {
  return Promise.reject(
    Object.assign(new Error(`The playground has no ${path}.`), { code: "ENOENT" }),
  );
}

const memory = overlayHost(
  {
    ...{ readFile: missing, readUrl: missing, readDir: missing, stat: missing },
    ...{ writeFile: missing, mkdirp: missing, rm: missing },
    realpath: async (path) => path,
    getExecutionRoot: () => COMPILER,
    getLibDirs: () => [`${COMPILER}/lib/std`],
    getJsImport: async (path) => modules.get(path) ?? missing(path),
    getSourceFileKind: getSourceFileKindFromExt,
    fileURLToPath: (url) => url.replace(/^file:\/\//, ""),
    pathToFileURL: (path) => `file://${path}`,
    logSink: { log() {} },
  },
  files,
);

const unalias = (path: string): string => path.replace(ALIAS, LIBRARY);

/** A host with the compiler's and the library's files in memory, and no way out. */
export const host: CompilerHost = {
  ...memory,
  readFile: (path) => memory.readFile(unalias(path)),
  stat: (path) => memory.stat(unalias(path)),
  realpath: (path) => memory.realpath(unalias(path)),
};
