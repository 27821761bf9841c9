import { sanitizeText } from "../../common/sanitize-text.js";
import { getGeneratedMarker, type GeneratedFiles, type GeneratorInput } from "../generator.js";
import { inlineCode } from "../prose/formatted-text.js";
import { MarkdownPrinter } from "../prose/markdown-printer.js";
import { buildReference, summarizePages } from "../reference/build-reference.js";
import type { Page, Reference } from "../reference/page-model.js";
import { renderBlockAsMarkdown } from "./render-blocks.js";

export function generateMarkdown(input: GeneratorInput): GeneratedFiles {
  const reference = buildReference(input, { shouldNestRefs: false });
  const pages = reference.groups.flatMap((group) => group.pages);
  const anchors = new Map(pages.map((page) => [page.nsid, getDefAnchors(page)]));
  const printer = new MarkdownPrinter(
    ({ nsid, def }) => `${nsid}.md${def === undefined ? "" : `#${anchors.get(nsid)?.get(def)}`}`,
  );
  const files: [string, string[]][] = [
    ["README.md", renderIndex(reference, printer, true)],
    ["llms.txt", renderIndex(reference, printer, false)],
    ...pages.map((page): [string, string[]] => [
      `${page.nsid}.md`,
      renderPage(page, reference.title, printer),
    ]),
  ];
  // An unused link definition is the only kind of comment that both GitHub and MDX hide.
  return new Map(
    files.map(([path, parts]) => [
      path,
      `${[...parts.filter(Boolean), `[//]: # (${getGeneratedMarker("markdown", path)})`].join("\n\n")}\n`,
    ]),
  );
}

/** Maps each def to the id that GitHub and most docs sites give its heading. */
function getDefAnchors({ nsid, sections }: Page): Map<string, string> {
  const taken = new Set<string>();
  const takeSlug = (text: string): string => {
    const base = sanitizeText(text)
      .replace(/\s+/g, " ")
      .trim()
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-");
    let slug = base;
    for (let repeat = 1; taken.has(slug); repeat++) slug = `${base}-${repeat}`;
    taken.add(slug);
    return slug;
  };
  takeSlug(nsid);
  const anchors = new Map<string, string>();
  for (const { name, blocks } of sections) {
    anchors.set(name, takeSlug(name));
    for (const block of blocks) if (block.kind === "heading") takeSlug(block.text);
  }
  return anchors;
}

function renderIndex(
  { title, groups }: Reference,
  printer: MarkdownPrinter,
  hasDiagrams: boolean,
): string[] {
  const renderEntry = ({ nsid, kind, isDeprecated, summary }: Page): string =>
    `- [${nsid}](${nsid}.md): ${printer.printInline([`${isDeprecated ? "deprecated " : ""}${kind}. ${summary}`]).trim()}`;
  return [
    `# ${printer.printInline([title])}`,
    `> ${summarizePages(groups.flatMap(({ pages }) => pages))}`,
    ...groups.flatMap(({ name, isDependency, pages, links }) => [
      `## ${name}${isDependency ? " (referred to)" : ""}`,
      pages.map(renderEntry).join("\n"),
      hasDiagrams && links.length ? renderBlockAsMarkdown({ kind: "diagram", links }, printer) : "",
    ]),
  ];
}

function renderPage(
  { nsid, intro, sections, json }: Page,
  title: string,
  printer: MarkdownPrinter,
): string[] {
  return [
    `# ${nsid}`,
    `Part of [${printer.printInline([title])}](README.md).`,
    printer.printBlocks(intro),
    ...sections.flatMap(({ name, tags, blocks }) => [
      `## ${printer.printInline([inlineCode(name)])}`,
      `*${tags.join(", ")}*`,
      ...blocks.map((block) => renderBlockAsMarkdown(block, printer)),
    ]),
    "## Lexicon JSON",
    printer.printBlocks([{ kind: "listing", language: "json", text: json }]),
  ];
}
