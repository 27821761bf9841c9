/**
 * Everything that the library imports from the compiler. The library's bundle uses this module in
 * place of the compiler's entry point, which loads the whole language server and so adds a tenth to
 * a small `tsp compile`. The modules listed here are already loaded by then.
 */

type Compiler = typeof import("@typespec/compiler");

/** The last minor release whose layout is known. Later ones, and browsers, use the entry point. */
const LAST_KNOWN_MINOR = 18;

const MODULES = [
  "core/diagnostics",
  "core/emitter-utils",
  "core/helpers/location-context",
  "core/helpers/syntax-utils",
  "core/helpers/type-name-utils",
  "core/intrinsic-type-state",
  "core/library",
  "core/node-host",
  "core/numeric",
  "core/param-message",
  "core/path-utils",
  "core/source-file",
  "core/type-utils",
  "core/types",
  "lib/decorators",
];

async function importCompilerModules(): Promise<Compiler> {
  const entry = import.meta.resolve("@typespec/compiler");
  // In a browser the compiler is one bundle, so asking for its modules would only cause failed requests.
  if (!entry.startsWith("file:")) throw new Error("It is not on disk.");
  const load = (file: string): Promise<Compiler> =>
    import(/* @vite-ignore */ new URL(`${file}.js`, entry).href) as Promise<Compiler>;
  const [major, minor = Infinity] = (await load("manifest")).MANIFEST.version
    .split(".")
    .map(Number);
  if (major !== 1 || minor > LAST_KNOWN_MINOR) throw new Error("Its files are not known.");
  const parts = Object.assign({}, ...(await Promise.all(MODULES.map(load)))) as Compiler & {
    createLinterRule: Compiler["createRule"];
  };
  return { ...parts, createRule: parts.createLinterRule };
}

export const {
  createRule,
  createSourceFile,
  createTypeSpecLibrary,
  defineLinter,
  emitFile,
  getDirectoryPath,
  getDocData,
  getFormat,
  getLocationContext,
  getMaxItemsAsNumeric,
  getMaxLengthAsNumeric,
  getMaxValueAsNumeric,
  getMaxValueExclusiveAsNumeric,
  getMinItemsAsNumeric,
  getMinLengthAsNumeric,
  getMinValueAsNumeric,
  getMinValueExclusiveAsNumeric,
  getNamespaceFullName,
  getReturnsDocData,
  getSourceLocation,
  getTypeName,
  isNumeric,
  isTemplateDeclaration,
  NodeHost,
  normalizePath,
  NoTarget,
  paramMessage,
  printIdentifier,
  resolvePath,
} = await importCompilerModules().catch(() => import("@typespec/compiler"));
