import {
  createSourceFile,
  getDirectoryPath,
  resolvePath,
  type SourceFile,
} from "@typespec/compiler";
import {
  parse,
  SyntaxKind,
  type DecoratorExpressionNode,
  type Node,
  type TypeSpecScriptNode,
} from "@typespec/compiler/ast";
import { readIfPresent, statOf } from "../../disk/read.js";
import { prefixesOf } from "../../lexicon/refs.js";
import { realPath } from "../layout.js";

/** What the sources declare, from their syntax alone: externals are needed before they compile. */
export interface Declarations {
  /** The NSIDs of the namespaces that will be emitted. */
  emitted: Set<string>;
  /** The names declared in each namespace, stubs included. */
  names: Map<string, Set<string>>;
}

export function parseFile(path: string): TypeSpecScriptNode | undefined {
  const text = readIfPresent(path);
  if (text === undefined || text.startsWith("\uFFFD")) return undefined;
  return parse(createSourceFile(text.replace(/^\uFEFF/, ""), path));
}

/** The entry and the files that it imports by path. `generated` is noted, but not read. */
export function parseImported(
  entry: string,
  generated: string | undefined,
): { scripts: TypeSpecScriptNode[]; paths: Set<string> } {
  const scripts: TypeSpecScriptNode[] = [];
  const paths = new Set([entry]);
  for (const path of paths) {
    const script = path === generated ? undefined : parseFile(path);
    if (!script) continue;
    scripts.push(script);
    for (const statement of script.statements) {
      if (statement.kind !== SyntaxKind.ImportStatement) continue;
      const imported = resolveImport(script.file, statement.path.value);
      if (imported?.endsWith(".tsp")) paths.add(imported);
    }
  }
  return { scripts, paths };
}

function resolveImport(from: SourceFile, specifier: string): string | undefined {
  if (!/^[./]/.test(specifier)) return undefined;
  const path = resolvePath(getDirectoryPath(from.path), specifier);
  return realPath(
    !path.endsWith(".tsp") && statOf(path)?.isDirectory() ? `${path}/main.tsp` : path,
  );
}

function decoratorOn(node: Node, name: string): DecoratorExpressionNode | undefined {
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
      if (!decoratorOn(node, "external")) withOwn.add(scope);
    }
    return scope;
  };
  for (const { statements } of scripts) statements.reduce((scope, node) => visit(node, scope), "");

  const isEmitted = (path: string): boolean =>
    path !== "" && ![...prefixesOf(path), path].some((each) => external.has(each));
  return {
    emitted: new Set([...withOwn].filter(isEmitted).map((path) => ids.get(path) ?? path)),
    names: new Map([...names].map(([path, declared]) => [ids.get(path) ?? path, declared])),
  };
}
