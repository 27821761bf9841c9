/**
 * What the library takes from the compiler. In the library's bundle, this stands in for the compiler's entry, which
 * loads the whole language server: a tenth of a small `tsp compile`. These files are loaded already.
 */

type Compiler = typeof import("@typespec/compiler");

/** The last minor release whose files are known. With a later one, or in a browser, the entry is used. */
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
