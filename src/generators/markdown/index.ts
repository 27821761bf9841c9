import { markOf, type Files, type GeneratorInput } from "../generator.js";
import { inCode, tamed } from "../prose/model.js";
import { MarkdownPrinter } from "../prose/print-markdown.js";
import type { Page, Reference } from "../reference/model.js";
import { buildReference, censusOf } from "../reference/reference.js";
import { passageMarkdown } from "./passages.js";

export function generateMarkdown(input: GeneratorInput): Files {
  const reference = buildReference(input, { nestsRefs: false });
  const pages = reference.groups.flatMap((group) => group.pages);
  const anchors = new Map(pages.map((page) => [page.nsid, anchorsOf(page)]));
  const printer = new MarkdownPrinter(
    ({ nsid, def }) => `${nsid}.md${def === undefined ? "" : `#${anchors.get(nsid)?.get(def)}`}`,
  );
  const files: [string, string[]][] = [
    ["README.md", indexMarkdown(reference, printer, true)],
    ["llms.txt", indexMarkdown(reference, printer, false)],
    ...pages.map((page): [string, string[]] => [
      `${page.nsid}.md`,
      pageMarkdown(page, reference.title, printer),
    ]),
  ];
  // An unused link definition is the one comment that both GitHub and MDX hide.
  return new Map(
    files.map(([path, parts]) => [
      path,
      `${[...parts.filter(Boolean), `[//]: # (${markOf("markdown", path)})`].join("\n\n")}\n`,
    ]),
  );
}

/** The ids that GitHub and most docs sites give the headings of a page's defs. */
function anchorsOf({ nsid, sections }: Page): Map<string, string> {
  const taken = new Set<string>();
  const slugOf = (text: string): string => {
    const base = tamed(text)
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
  slugOf(nsid);
  const anchors = new Map<string, string>();
  for (const { name, passages } of sections) {
    anchors.set(name, slugOf(name));
    for (const passage of passages) if (passage.kind === "heading") slugOf(passage.text);
  }
  return anchors;
}

function indexMarkdown(
  { title, groups }: Reference,
  printer: MarkdownPrinter,
  hasDiagrams: boolean,
): string[] {
  const entryOf = ({ nsid, kind, isDeprecated, summary }: Page): string =>
    `- [${nsid}](${nsid}.md): ${printer.inline([`${isDeprecated ? "deprecated " : ""}${kind}. ${summary}`]).trim()}`;
  return [
    `# ${printer.inline([title])}`,
    `> ${censusOf(groups.flatMap(({ pages }) => pages))}`,
    ...groups.flatMap(({ name, isForeign, pages, links }) => [
      `## ${name}${isForeign ? " (referred to)" : ""}`,
      pages.map(entryOf).join("\n"),
      hasDiagrams && links.length ? passageMarkdown({ kind: "diagram", links }, printer) : "",
    ]),
  ];
}

function pageMarkdown(
  { nsid, intro, sections, json }: Page,
  title: string,
  printer: MarkdownPrinter,
): string[] {
  return [
    `# ${nsid}`,
    `Part of [${printer.inline([title])}](README.md).`,
    printer.blocks(intro),
    ...sections.flatMap(({ name, tags, passages }) => [
      `## ${printer.inline([inCode(name)])}`,
      `*${tags.join(", ")}*`,
      ...passages.map((passage) => passageMarkdown(passage, printer)),
    ]),
    "## Lexicon JSON",
    printer.blocks([{ kind: "listing", language: "json", text: json }]),
  ];
}
