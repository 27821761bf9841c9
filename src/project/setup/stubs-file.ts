import { parse, SyntaxKind, type NamespaceStatementNode, type Node } from "@typespec/compiler/ast";
import { DefTable } from "../../importer/def-table.js";
import type { Outline } from "../../lexicon/surroundings.js";
import { decoratorOn } from "../compile/sources.js";

/** A file of stubs without those that `isObsolete` picks, and without the namespaces that this empties. */
export function withoutStubs(
  text: string,
  isObsolete: (nsid: string, identifier: string) => boolean,
): string {
  const removed = parse(text).statements.flatMap((statement): Node[] => {
    if (statement.kind !== SyntaxKind.NamespaceStatement) return [];
    const { nsid, members, isExternal } = readNamespace(statement);
    const obsolete = members.filter(
      (member) =>
        member.kind === SyntaxKind.ModelStatement &&
        (isExternal || decoratorOn(member, "external")) &&
        isObsolete(nsid, member.id.sv),
    );
    return obsolete.length > 0 && obsolete.length === members.length ? [statement] : obsolete;
  });
  return removed
    .reduceRight((rest, { pos, end }) => rest.slice(0, pos) + rest.slice(end).trimStart(), text)
    .replace(/(\r?\n)\s*$/, "$1");
}

/** The parser makes `namespace a.b {}` one statement inside another. */
function readNamespace(
  node: NamespaceStatementNode,
  above = "",
): { nsid: string; members: readonly Node[]; isExternal: boolean } {
  const { statements = [] } = node;
  if ("kind" in statements) return readNamespace(statements, `${above}${node.id.sv}.`);
  const id = decoratorOn(node, "lexiconId")?.arguments[0];
  return {
    nsid: id?.kind === SyntaxKind.StringLiteral ? id.value : above + node.id.sv,
    members: statements,
    isExternal: decoratorOn(node, "external") !== undefined,
  };
}

/** Whether one of these lexicons has the def that a stub stands for, and so declares it itself. */
export function isDeclaredBy(outlines: Outline[]): (nsid: string, identifier: string) => boolean {
  const table = new DefTable(outlines, []);
  const kindsById = new Map(outlines.map(({ id, kinds }) => [id, kinds]));
  return (nsid, identifier) =>
    [...(kindsById.get(nsid)?.keys() ?? [])].some(
      (name) => table.get({ nsid, name })?.identifier === identifier,
    );
}
