import { escapeHtml } from "../../common/escape-html.js";
import { pluralize } from "../../common/text.js";
import { getLastSegment } from "../../lexicon/refs.js";
import { describeKindCounts, summarizePages } from "../reference/build-reference.js";
import type { DefSection, Group, Page, PageBlock, Reference } from "../reference/page-model.js";
import { getDefAnchor, getPageUrl } from "./page-urls.js";
import { renderLinksDiagram } from "./record-links-diagram.js";
import { renderBlocksAsHtml, renderBreakableName, renderTags } from "./render-blocks.js";

/** An index with more lexicons than this starts with its groups collapsed. */
const MAX_EXPANDED_LEXICONS = 30;

/** Renders the content of `<main>`. The page's heading also serves as that of the `main` def. */
export function renderLexiconPage({ nsid, intro, sections, json }: Page): string {
  const main = sections.find(({ name }) => name === "main");
  const head = `<h1>${renderBreakableName(nsid)}${renderTags(main?.tags ?? [])}</h1>\n${renderBlocksAsHtml(intro)}`;
  const listing = { kind: "listing", language: "json", text: json } as const;
  return [
    main ? `<section id="main">\n${head}\n${renderSectionBody(main, 2)}\n</section>` : head,
    ...sections.filter((each) => each !== main).map(renderDefSection),
    `<section>${renderBlocksAsHtml([{ kind: "aside", title: "Lexicon JSON", listing }])}</section>`,
  ].join("\n");
}

function renderDefSection(section: DefSection): string {
  const anchor = escapeHtml(getDefAnchor(section.name));
  return `<section id="${anchor}">
<h2><a href="#${anchor}">${escapeHtml(section.name)}</a>${renderTags(section.tags)}</h2>
${renderSectionBody(section, 3)}
</section>`;
}

function renderSectionBody({ blocks }: DefSection, level: number): string {
  const isBeside = (block: PageBlock): boolean => block.kind === "aside" && block.isBeside === true;
  const examples = blocks.filter(isBeside);
  const textBlocks = blocks.filter((block) => !isBeside(block));
  const text = `<div class="text">\n${renderBlocksAsHtml(textBlocks, level)}\n</div>`;
  if (examples.length === 0) return text;
  return `<div class="sides">${text}\n<div class="examples">\n${renderBlocksAsHtml(examples)}\n</div></div>`;
}

export function renderIndexPage({ title, groups }: Reference): string {
  const pages = groups.flatMap((group) => group.pages);
  return [
    `<h1>${renderBreakableName(title)}</h1>`,
    `<p class="lead">${summarizePages(pages)}</p>`,
    ...groups.map((group) => renderGroup(group, pages.length <= MAX_EXPANDED_LEXICONS)),
  ].join("\n");
}

function renderGroup({ name, isDependency, pages, links }: Group, isOpen: boolean): string {
  const entries = pages.map((page) => {
    const tags = renderTags(page.isDeprecated ? [page.kind, "deprecated"] : [page.kind]);
    return `<div><dt><a href="${getPageUrl(page)}"><code>${getLastSegment(page.nsid)}</code></a>${tags}</dt><dd>${escapeHtml(page.summary)}</dd></div>`;
  });
  return `<section id="${name}" class="group"><details${isOpen ? " open" : ""}>
<summary><h2>${renderBreakableName(name)}${renderTags(isDependency ? ["referred to"] : [])}</h2> <small>${describeKindCounts(pages) || pluralize(pages.length, "lexicon")}</small></summary>
<dl class="rows contents">\n${entries.join("\n")}\n</dl>
${links.length ? `<h3>Links between records</h3>\n${renderLinksDiagram(links)}` : ""}
</details></section>`;
}
