import type { RecordLink } from "../../data/links/record-links.js";
import { flattened, inCode, paragraph, type Block, type Inline } from "../prose/model.js";
import type { MarkdownPrinter } from "../prose/print-markdown.js";
import { LINKS_LEGEND, type Nested, type Passage, type Row } from "../reference/model.js";

export function passageMarkdown(passage: Passage, printer: MarkdownPrinter): string {
  switch (passage.kind) {
    case "heading":
      return `### ${passage.text}`;
    case "rows":
      return table(passage.of, passage.rows, printer);
    case "aside":
      return printer.blocks([paragraph(`${passage.title}:`), passage.listing]);
    case "nested":
      return printer.blocks(membersOf(passage.nested));
    case "limits":
      return printer.blocks([paragraph(...passage.content)]);
    case "endpoint":
      return printer.inline([inCode(`${passage.verb} ${passage.path}`)]);
    case "diagram":
      return mermaid(passage.links);
    default:
      return printer.blocks([passage]);
  }
}

/** Markdown cannot fold the fields of other defs away, and so has only the links. */
function membersOf(nested: Nested[]): Block[] {
  const items = nested.flatMap(({ link }) => (link ? [[paragraph(link)]] : []));
  return items.length ? [{ kind: "list", items }] : [];
}

function table(of: string, rows: Row[], printer: MarkdownPrinter): string {
  const head = rows.some(({ type }) => type) ? [of, "Type", "Description"] : [of, "Description"];
  // A pipe ends a cell even inside code, unless an odd number of backslashes is before it.
  const cell = (content: Inline[]): string =>
    printer
      .inline(content)
      .replace(/(\\*)\|/g, (_, run: string) => `${run}${run.length % 2 ? "\\" : ""}\\|`);
  const body = rows.map(({ name, type, tags, about, limits = [], notes = [], nested = [] }) =>
    [
      [name],
      ...(type ? [[...type, ...tags.map((tag) => `, ${tag}`)]] : []),
      flattened([
        ...about,
        ...(limits.length ? [paragraph(...limits)] : []),
        ...notes,
        ...membersOf(nested),
      ]),
    ].map(cell),
  );
  return [head, head.map(() => "---"), ...body]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

function mermaid(links: RecordLink[]): string {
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
