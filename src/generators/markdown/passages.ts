import type { RecordLink } from "../../data/links/record-links.js";
import { flattenBlocks, inlineCode, paragraph, type Block, type Inline } from "../prose/model.js";
import type { MarkdownPrinter } from "../prose/print-markdown.js";
import { LINKS_LEGEND, type NestedDef, type PageBlock, type Row } from "../reference/model.js";

export function renderBlockAsMarkdown(passage: PageBlock, printer: MarkdownPrinter): string {
  switch (passage.kind) {
    case "heading":
      return `### ${passage.text}`;
    case "rows":
      return renderTable(passage.of, passage.rows, printer);
    case "aside":
      return printer.printBlocks([paragraph(`${passage.title}:`), passage.listing]);
    case "nested":
      return printer.printBlocks(listUnionMembers(passage.nested));
    case "limits":
      return printer.printBlocks([paragraph(...passage.content)]);
    case "endpoint":
      return printer.printInline([inlineCode(`${passage.verb} ${passage.path}`)]);
    case "diagram":
      return renderMermaidDiagram(passage.links);
    default:
      return printer.printBlocks([passage]);
  }
}

/** Markdown cannot fold the fields of other defs away, and so has only the links. */
function listUnionMembers(nested: NestedDef[]): Block[] {
  const items = nested.flatMap(({ link }) => (link ? [[paragraph(link)]] : []));
  return items.length ? [{ kind: "list", items }] : [];
}

function renderTable(of: string, rows: Row[], printer: MarkdownPrinter): string {
  const head = rows.some(({ type }) => type) ? [of, "Type", "Description"] : [of, "Description"];
  // A pipe ends a cell even inside code, unless an odd number of backslashes is before it.
  const cell = (content: Inline[]): string =>
    printer
      .printInline(content)
      .replace(/(\\*)\|/g, (_, run: string) => `${run}${run.length % 2 ? "\\" : ""}\\|`);
  const body = rows.map(({ name, type, tags, description: about, constraints: limits = [], notes = [], nested = [] }) =>
    [
      [name],
      ...(type ? [[...type, ...tags.map((tag) => `, ${tag}`)]] : []),
      flattenBlocks([
        ...about,
        ...(limits.length ? [paragraph(...limits)] : []),
        ...notes,
        ...listUnionMembers(nested),
      ]),
    ].map(cell),
  );
  return [head, head.map(() => "---"), ...body]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

function renderMermaidDiagram(links: RecordLink[]): string {
  const names = [...new Set(links.flatMap(({ from, to }) => [from, to]))];
  const numbers = new Map(names.map((name, at) => [name, at]));
  const label = (text: string): string =>
    `"${text.replace(/[^\w .-]/gu, (char) => `#${char.codePointAt(0)};`) || " "}"`;
  const lines = [
    ...names.map((name, at) => `r${at}[${label(name ?? "any record")}]`),
    ...links.map(
      ({ from, field, to, isGuess }) =>
        `r${numbers.get(from)} ${isGuess ? "-.->" : "-->"}|${label(field)}| r${numbers.get(to)}`,
    ),
  ];
  const chart = ["```mermaid", "flowchart LR", ...lines.map((line) => `  ${line}`), "```"].join(
    "\n",
  );
  return links.some(({ isGuess }) => isGuess) ? `${chart}\n\n${LINKS_LEGEND}` : chart;
}
