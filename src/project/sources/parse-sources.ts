import { createSourceFile, getDirectoryPath, NodeHost, resolvePath } from "@typespec/compiler";
import {
  parse,
  SyntaxKind,
  type DecoratorExpressionNode,
  type Node,
  type TypeSpecScriptNode,
} from "@typespec/compiler/ast";
import { stripBom } from "../../common/text.js";
import { createTrackedHost } from "../../disk/tracked-compiler-host.js";
import { readBytes, readIfPresent, tryStat } from "../../disk/tracked-fs.js";
import { getNsidPrefixes } from "../../lexicon/refs.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/library-names.js";
import { realPath } from "../file-layout.js";

/** What the sources declare. It comes from syntax alone, because externals.tsp is needed before they can compile. */
export interface Declarations {
  /** The NSIDs of the namespaces that will be emitted. */
  emitted: Set<string>;
  /** The names declared in each namespace, stubs included. */
  names: Map<string, Set<string>>;
}

/** The previous build's syntax trees by path, which watch mode reuses for unchanged files. */
export type ParseCache = Map<string, TypeSpecScriptNode>;

export function parseFile(path: string, cache?: ParseCache): TypeSpecScriptNode | undefined {
  const text = readIfPresent(path);
  if (text === undefined || text.startsWith("\uFFFD")) return undefined;
  const cached = cache?.get(path);
  const script =
    cached?.file.text === text ? cached : parse(createSourceFile(stripBom(text), path));
  cache?.set(path, script);
  return script;
}

/**
 * Parses the entry file and everything that it imports, including from packages.
 * @param generatedExternals This path is listed if it is imported, but is not parsed.
 * @param configImports The `imports` of the configuration.
 */
export async function parseWithImports(
  entry: string,
  generatedExternals: string | undefined,
  configImports: string[] = [],
  cache?: ParseCache,
): Promise<{ scripts: TypeSpecScriptNode[]; paths: Set<string> }> {
  const scripts: TypeSpecScriptNode[] = [];
  const paths = new Set([entry]);
  for (const path of paths) {
    const script = path === generatedExternals ? undefined : parseFile(path, cache);
    if (script) scripts.push(script);
    const specifiers = (script?.statements ?? []).flatMap((statement) =>
      statement.kind === SyntaxKind.ImportStatement ? statement.path.value : [],
    );
    for (const specifier of path === entry ? [...specifiers, ...configImports] : specifiers) {
      const imported = await resolveImport(getDirectoryPath(path), specifier);
      if (imported?.endsWith(".tsp")) paths.add(imported);
    }
  }
  return { scripts, paths };
}

async function resolveImport(folder: string, specifier: string): Promise<string | undefined> {
  if (specifier === LIBRARY_NAME || specifier === TYPELEX_ALIAS) return undefined;
  if (!/^([./]|[A-Za-z]:)/.test(specifier)) return resolvePackage(folder, specifier);
  const path = resolvePath(folder, specifier);
  return realPath(
    !path.endsWith(".tsp") && tryStat(path)?.isDirectory() ? `${path}/main.tsp` : path,
  );
}

/** Returns undefined if the package cannot be resolved. The compiler reports that later. */
async function resolvePackage(baseDir: string, specifier: string): Promise<string | undefined> {
  const { resolveModule } = await import("@typespec/compiler/module-resolver");
  const { realpath, stat } = createTrackedHost(NodeHost);
  const host = { realpath, stat, readFile: async (path: string) => readBytes(path).toString() };
  const resolved = await resolveModule(host, specifier, {
    baseDir,
    directoryIndexFiles: ["main.tsp", "index.mjs", "index.js"],
    resolveMain: ({ tspMain, main }: { tspMain?: string; main: string }) => tspMain ?? main,
    conditions: ["typespec"],
    fallbackOnMissingCondition: true,
  }).catch(() => undefined);
  return resolved && realPath(resolved.type === "file" ? resolved.path : resolved.mainFile);
}

export function findDecorator(node: Node, name: string): DecoratorExpressionNode | undefined {
  const decorators = "decorators" in node ? node.decorators : undefined;
  return decorators?.find(
    ({ target }) => target.kind === SyntaxKind.Identifier && target.sv === name,
  );
}

const DECLARATION_KINDS = new Set([
  SyntaxKind.ModelStatement,
  SyntaxKind.OperationStatement,
  SyntaxKind.ScalarStatement,
  SyntaxKind.UnionStatement,
]);

function isDef(node: Node): boolean {
  if (findDecorator(node, "external") || findDecorator(node, "inline")) return false;
  if ("templateParameters" in node && node.templateParameters?.length) return false;
  return node.kind !== SyntaxKind.ScalarStatement || findDecorator(node, "def") !== undefined;
}

export function collectDeclarations(scripts: TypeSpecScriptNode[]): Declarations {
  const names = new Map<string, Set<string>>();
  const lexiconNamespaces = new Set<string>();
  const externalNamespaces = new Set<string>();
  const explicitIds = new Map<string, string>();

  // Returns the namespace that later statements are in, which `namespace a.b;` changes.
  const visit = (node: Node, scope: string): string => {
    if (node.kind === SyntaxKind.NamespaceStatement) {
      const path = scope ? `${scope}.${node.id.sv}` : node.id.sv;
      const id = findDecorator(node, "lexiconId")?.arguments[0];
      if (id?.kind === SyntaxKind.StringLiteral) explicitIds.set(path, id.value);
      if (findDecorator(node, "external")) externalNamespaces.add(path);
      if (findDecorator(node, "noMain")) lexiconNamespaces.add(path);
      if (!node.statements) return path;
      if ("kind" in node.statements) {
        const inner = visit(node.statements, path);
        return inner === path ? scope : inner;
      }
      for (const statement of node.statements) visit(statement, path);
    } else if (DECLARATION_KINDS.has(node.kind) && "id" in node && node.id) {
      names.set(scope, (names.get(scope) ?? new Set<string>()).add(node.id.sv));
      if (isDef(node)) lexiconNamespaces.add(scope);
    }
    return scope;
  };
  for (const { statements } of scripts) {
    let scope = "";
    for (const statement of statements) scope = visit(statement, scope);
  }

  const isEmitted = (path: string): boolean =>
    !/^(TypeSpec(\.|$)|$)/.test(path) &&
    ![...getNsidPrefixes(path), path].some((each) => externalNamespaces.has(each));
  return {
    emitted: new Set(
      [...lexiconNamespaces].filter(isEmitted).map((path) => explicitIds.get(path) ?? path),
    ),
    names: new Map([...names].map(([path, declared]) => [explicitIds.get(path) ?? path, declared])),
  };
}
