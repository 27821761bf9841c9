import type { RecordLink } from "../../data/links/record-links.js";
import {
  flattenBlocks,
  inlineCode,
  paragraph,
  type Block,
  type Inline,
} from "../prose/formatted-text.js";
import type { MarkdownPrinter } from "../prose/markdown-printer.js";
import { LINKS_LEGEND, type NestedDef, type PageBlock, type Row } from "../reference/page-model.js";

export function renderBlockAsMarkdown(block: PageBlock, printer: MarkdownPrinter): string {
  switch (block.kind) {
    case "heading":
      return `### ${block.text}`;
    case "rows":
      return renderTable(block.nameHeader, block.rows, printer);
    case "aside":
      return printer.printBlocks([paragraph(`${block.title}:`), block.listing]);
    case "nested":
      return printer.printBlocks(listUnionMembers(block.nested));
    case "constraints":
      return printer.printBlocks([paragraph(...block.content)]);
    case "endpoint":
      return printer.printInline([inlineCode(`${block.verb} ${block.path}`)]);
    case "diagram":
      return renderMermaidDiagram(block.links);
    case "paragraph":
    case "list":
    case "quote":
    case "listing":
      return printer.printBlocks([block]);
  }
}

/** Markdown cannot collapse the fields of other defs, so only the links are listed. */
function listUnionMembers(nested: NestedDef[]): Block[] {
  const items = nested.flatMap(({ link }) => (link ? [[paragraph(link)]] : []));
  return items.length ? [{ kind: "list", items }] : [];
}

function renderTable(nameHeader: string, rows: Row[], printer: MarkdownPrinter): string {
  const hasTypes = rows.some(({ type }) => type);
  const header = hasTypes ? [nameHeader, "Type", "Description"] : [nameHeader, "Description"];
  const body = rows.map((row) =>
    getCells(row).map((cell) => escapePipes(printer.printInline(cell))),
  );
  return [header, header.map(() => "---"), ...body]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

function getCells(row: Row): Inline[][] {
  const { name, type, tags, description, constraints = [], notes = [], nested = [] } = row;
  const details = flattenBlocks([
    ...description,
    ...(constraints.length ? [paragraph(...constraints)] : []),
    ...notes,
    ...listUnionMembers(nested),
  ]);
  if (!type) return [[name], details];
  return [[name], [...type, ...tags.map((tag) => `, ${tag}`)], details];
}

/** A pipe ends a cell even inside code, unless an odd number of backslashes precedes it. */
function escapePipes(cell: string): string {
  return cell.replace(/(\\*)\|/g, (_, run: string) => `${run}${run.length % 2 ? "\\" : ""}\\|`);
}

function renderMermaidDiagram(links: RecordLink[]): string {
  const names = [...new Set(links.flatMap(({ from, to }) => [from, to]))];
  const numbers = new Map(names.map((name, index) => [name, index]));
  const toLabel = (text: string): string =>
    `"${text.replace(/[^\w .-]/gu, (char) => `#${char.codePointAt(0)};`) || " "}"`;
  const lines = [
    ...names.map((name, index) => `r${index}[${toLabel(name ?? "any record")}]`),
    ...links.map(
      ({ from, field, to, isGuess }) =>
        `r${numbers.get(from)} ${isGuess ? "-.->" : "-->"}|${toLabel(field)}| r${numbers.get(to)}`,
    ),
  ];
  const chart = ["```mermaid", "flowchart LR", ...lines.map((line) => `  ${line}`), "```"].join(
    "\n",
  );
  return links.some(({ isGuess }) => isGuess) ? `${chart}\n\n${LINKS_LEGEND}` : chart;
}
