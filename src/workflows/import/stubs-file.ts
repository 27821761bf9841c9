import { parse, SyntaxKind, type NamespaceStatementNode, type Node } from "@typespec/compiler/ast";
import { stripBom } from "../../common/text.js";
import { readIfPresent } from "../../disk/tracked-fs.js";
import { STUBS_FILE, STUBS_MARKER } from "../../importer/convert-to-typespec.js";
import { DefTable } from "../../importer/def-declaration-table.js";
import type { LexiconOutline } from "../../lexicon/ref-scope.js";
import { findDecorator } from "../../project/sources/parse-sources.js";

/** Removes the stubs that `isObsolete` selects, and any namespace that is left empty. */
export function removeStubs(
  text: string,
  isObsolete: (nsid: string, identifier: string) => boolean,
): string {
  const { statements } = parse(text);
  const removed = statements.flatMap((statement, index): Node[] => {
    if (statement.kind !== SyntaxKind.NamespaceStatement) return [];
    const { nsid, members = statements.slice(index + 1), isExternal } = readNamespace(statement);
    const isBlockless = members[0] === statements[index + 1];
    const obsolete = members.filter(
      (member) =>
        member.kind === SyntaxKind.ModelStatement &&
        (isExternal || findDecorator(member, "external")) &&
        isObsolete(nsid, member.id.sv),
    );
    return obsolete.length > 0 && obsolete.length === members.length && !isBlockless
      ? [statement]
      : obsolete;
  });
  return removed
    .reduceRight((rest, { pos, end }) => rest.slice(0, pos) + rest.slice(end).trimStart(), text)
    .replace(/(\r?\n)\s*$/, "$1");
}

/** The parser makes `namespace a.b {}` one statement inside another. */
function readNamespace(
  node: NamespaceStatementNode,
  parentPrefix = "",
): { nsid: string; members?: readonly Node[]; isExternal: boolean } {
  const { statements } = node;
  if (statements && "kind" in statements)
    return readNamespace(statements, `${parentPrefix}${node.id.sv}.`);
  const id = findDecorator(node, "lexiconId")?.arguments[0];
  return {
    nsid: id?.kind === SyntaxKind.StringLiteral ? id.value : parentPrefix + node.id.sv,
    members: statements,
    isExternal: findDecorator(node, "external") !== undefined,
  };
}

/** Returns a test for whether one of these lexicons declares the def that a stub stands for. */
export function createDeclaredTest(
  outlines: LexiconOutline[],
): (nsid: string, identifier: string) => boolean {
  const table = new DefTable(outlines, []);
  const kindsById = new Map(outlines.map(({ id, kinds }) => [id, kinds]));
  return (nsid, identifier) =>
    [...(kindsById.get(nsid)?.keys() ?? [])].some(
      (name) => table.get({ nsid, name })?.identifier === identifier,
    );
}

/** `stubs.tsp` for 1, then `stubs-2.tsp` and so on, for when the user has a file of that name. */
export function getStubsPath(sources: string, number: number): string {
  return `${sources}/${number === 1 ? STUBS_FILE : STUBS_FILE.replace(".", `-${number}.`)}`;
}

/** The text of each file of stubs that `import` wrote, by path. */
export function readGeneratedStubs(sources: string): Map<string, string> {
  const texts = new Map<string, string>();
  for (let number = 1; ; number++) {
    const path = getStubsPath(sources, number);
    const text = readIfPresent(path);
    if (text === undefined) return texts;
    if (stripBom(text).startsWith(STUBS_MARKER)) texts.set(path, text);
  }
}

/** Whatever is added to a file with `namespace a.b;` would be inside that. */
export function hasBlocklessNamespace(text: string): boolean {
  return parse(text).statements.some(
    (each) => each.kind === SyntaxKind.NamespaceStatement && !readNamespace(each).members,
  );
}
