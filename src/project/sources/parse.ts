import { createSourceFile, getDirectoryPath, NodeHost, resolvePath } from "@typespec/compiler";
import {
  parse,
  SyntaxKind,
  type DecoratorExpressionNode,
  type Node,
  type TypeSpecScriptNode,
} from "@typespec/compiler/ast";
import { stripBom } from "../../common/text.js";
import { readBytes, readIfPresent, statOf } from "../../disk/files.js";
import { diskHost } from "../../disk/host.js";
import { prefixesOf } from "../../lexicon/refs.js";
import { LIBRARY_NAME, TYPELEX_ALIAS } from "../../library/names.js";
import { realPath } from "../layout.js";

/** What the sources declare, from their syntax alone: externals are needed before they compile. */
export interface Declarations {
  /** The NSIDs of the namespaces that will be emitted. */
  emitted: Set<string>;
  /** The names declared in each namespace, stubs included. */
  names: Map<string, Set<string>>;
}

/** The syntax trees of the last build, by path, for a watch to use again where the text is the same. */
export type ParsedSources = Map<string, TypeSpecScriptNode>;

export function parseFile(path: string, parsed?: ParsedSources): TypeSpecScriptNode | undefined {
  const text = readIfPresent(path);
  if (text === undefined || text.startsWith("\uFFFD")) return undefined;
  const earlier = parsed?.get(path);
  const script =
    earlier?.file.text === text ? earlier : parse(createSourceFile(stripBom(text), path));
  parsed?.set(path, script);
  return script;
}

/**
 * The entry and all that it imports, from packages too. `generated` is noted, but not read.
 * @param extra The `imports` of the configuration.
 */
export async function parseImported(
  entry: string,
  generated: string | undefined,
  extra: string[] = [],
  parsed?: ParsedSources,
): Promise<{ scripts: TypeSpecScriptNode[]; paths: Set<string> }> {
  const scripts: TypeSpecScriptNode[] = [];
  const paths = new Set([entry]);
  for (const path of paths) {
    const script = path === generated ? undefined : parseFile(path, parsed);
    if (script) scripts.push(script);
    const written = (script?.statements ?? []).flatMap((statement) =>
      statement.kind === SyntaxKind.ImportStatement ? statement.path.value : [],
    );
    for (const specifier of path === entry ? [...written, ...extra] : written) {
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
    !path.endsWith(".tsp") && statOf(path)?.isDirectory() ? `${path}/main.tsp` : path,
  );
}

/** Undefined if it fails, which the compiler then explains. */
async function resolvePackage(baseDir: string, specifier: string): Promise<string | undefined> {
  const { resolveModule } = await import("@typespec/compiler/module-resolver");
  const { realpath, stat } = diskHost(NodeHost);
  const host = { realpath, stat, readFile: async (path: string) => readBytes(path).toString() };
  const found = await resolveModule(host, specifier, {
    baseDir,
    directoryIndexFiles: ["main.tsp", "index.mjs", "index.js"],
    resolveMain: ({ tspMain, main }: { tspMain?: string; main: string }) => tspMain ?? main,
    conditions: ["typespec"],
    fallbackOnMissingCondition: true,
  }).catch(() => undefined);
  return found && realPath(found.type === "file" ? found.path : found.mainFile);
}

export function decoratorOn(node: Node, name: string): DecoratorExpressionNode | undefined {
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
  if (decoratorOn(node, "external") || decoratorOn(node, "inline")) return false;
  if ("templateParameters" in node && node.templateParameters?.length) return false;
  return node.kind !== SyntaxKind.ScalarStatement || decoratorOn(node, "def") !== undefined;
}

export function declarationsIn(scripts: TypeSpecScriptNode[]): Declarations {
  const names = new Map<string, Set<string>>();
  const [withOwn, external] = [new Set<string>(), new Set<string>()];
  const ids = new Map<string, string>();

  // Returns the namespace that later statements are in, which `namespace a.b;` changes.
  const visit = (node: Node, scope: string): string => {
    if (node.kind === SyntaxKind.NamespaceStatement) {
      const path = scope ? `${scope}.${node.id.sv}` : node.id.sv;
      const id = decoratorOn(node, "lexiconId")?.arguments[0];
      if (id?.kind === SyntaxKind.StringLiteral) ids.set(path, id.value);
      if (decoratorOn(node, "external")) external.add(path);
      if (decoratorOn(node, "noMain")) withOwn.add(path);
      if (!node.statements) return path;
      if ("kind" in node.statements) {
        const inner = visit(node.statements, path);
        return inner === path ? scope : inner;
      }
      for (const statement of node.statements) visit(statement, path);
    } else if (DECLARATION_KINDS.has(node.kind) && "id" in node && node.id) {
      names.set(scope, (names.get(scope) ?? new Set<string>()).add(node.id.sv));
      if (isDef(node)) withOwn.add(scope);
    }
    return scope;
  };
  for (const { statements } of scripts) statements.reduce((scope, node) => visit(node, scope), "");

  const isEmitted = (path: string): boolean =>
    !/^(TypeSpec(\.|$)|$)/.test(path) &&
    ![...prefixesOf(path), path].some((each) => external.has(each));
  return {
    emitted: new Set([...withOwn].filter(isEmitted).map((path) => ids.get(path) ?? path)),
    names: new Map([...names].map(([path, declared]) => [ids.get(path) ?? path, declared])),
  };
}
