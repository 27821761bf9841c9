import { lexiconDocumentSchema } from "@atproto/lex-document";
import { parseLexiconDoc } from "@atproto/lexicon";
import {
  compile,
  createSourceFile,
  getSourceLocation,
  NodeHost,
  normalizePath,
} from "@typespec/compiler";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";

export const ROOT = normalizePath(fileURLToPath(new URL("../..", import.meta.url))).replace(
  /\/$/,
  "",
);
const ENTRY = `${ROOT}/in-memory.tsp`;
const OUT = `${ROOT}/in-memory-output`;
export const HEADER = 'import "typespec-lexicon";\n';

export const ns = (body, id = "com.example.t") => `namespace ${id} { ${body} }\n`;
export const main = (properties, rest = "") => ns(`model Main { ${properties} } ${rest}`);

// The libraries are found and parsed once for all the tests, as a language server does it.
const parseCache = new WeakMap();
function once(load) {
  const results = new Map();
  return (path) => results.get(path) ?? results.set(path, load(path)).get(path);
}
const [readOnce, statOnce, resolveOnce] = [NodeHost.readFile, NodeHost.stat, NodeHost.realpath].map(
  once,
);

/**
 * Compiles a source with the real compiler and emitter, in memory. Whenever that gives no warning,
 * both official parsers must accept the output.
 */
export async function build(source, options = {}) {
  const text = source.includes("import ") ? source : HEADER + source;
  const files = new Map();
  const host = {
    ...NodeHost,
    logSink: { log() {} },
    readFile: async (path) => (path === ENTRY ? createSourceFile(text, path) : readOnce(path)),
    parseCache,
    stat: async (path) => statOnce(path === ENTRY ? `${ROOT}/package.json` : path),
    realpath: async (path) => (path === ENTRY ? path : resolveOnce(path)),
    mkdirp: async (path) => path,
    writeFile: async (path, content) => void files.set(path, content),
  };
  const program = await compile(host, ENTRY, {
    emit: ["typespec-lexicon"],
    outputDir: OUT,
    ...options,
  });
  const documents = [...files.values()].map((content) => JSON.parse(content));
  if (program.diagnostics.length === 0 && !text.includes("not-in-specification"))
    documents.forEach(expectSdksToAccept);

  const problems = program.diagnostics.map((diagnostic) => {
    const place = getSourceLocation(diagnostic.target, { locateId: true });
    return {
      ...diagnostic,
      code: diagnostic.code.replace("typespec-lexicon/", ""),
      at: place?.file.path === ENTRY ? text.slice(place.pos, place.end) : undefined,
    };
  });
  const docs = Object.fromEntries(documents.map((document) => [document.id, document]));
  const defs = docs["com.example.t"]?.defs;
  return { program, text, files, docs, defs, x: defs?.main?.properties?.x, problems };
}

export function expectSdksToAccept(document) {
  parseLexiconDoc(document);
  lexiconDocumentSchema.parse(document);
}

/** Compiles a source that must give no diagnostic. */
export async function clean(source, options = {}) {
  const result = await build(source, options);
  expect(result.problems.map(({ code, message }) => `${code}: ${message}`)).toEqual([]);
  return result;
}

/** Each diagnostic as `code at "text"`. */
export const summary = ({ problems }) => problems.map(({ code, at }) => `${code} at ${at}`);
