import { escapeHtml } from "../../common/escape-html.js";
import { count } from "../../common/text.js";
import { lastSegmentOf } from "../../lexicon/refs.js";
import type { DefSection, Group, Page, PageBlock, Reference } from "../reference/model.js";
import { describeKindCounts, summarizePages } from "../reference/reference.js";
import { renderLinksDiagram } from "./diagram.js";
import { getDefAnchor, getPageUrl } from "./escaping.js";
import { breakable, passagesHtml, renderTags } from "./html.js";

/** An index with more lexicons than this starts with its groups collapsed. */
const MAX_EXPANDED_LEXICONS = 30;

/** Renders the content of `<main>`. The page's heading also serves as that of the `main` def. */
export function lexiconHtml({ nsid, intro, sections, json }: Page): string {
  const main = sections.find(({ name }) => name === "main");
  const head = `<h1>${breakable(nsid)}${renderTags(main?.tags ?? [])}</h1>\n${passagesHtml(intro)}`;
  const listing = { kind: "listing", language: "json", text: json } as const;
  return [
    main ? `<section id="main">\n${head}\n${renderSectionBody(main, 2)}\n</section>` : head,
    ...sections.filter((each) => each !== main).map(renderDefSection),
    `<section>${passagesHtml([{ kind: "aside", title: "Lexicon JSON", listing }])}</section>`,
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
  const text = `<div class="text">\n${passagesHtml(textBlocks, level)}\n</div>`;
  if (examples.length === 0) return text;
  return `<div class="sides">${text}\n<div class="examples">\n${passagesHtml(examples)}\n</div></div>`;
}

export function renderIndexPage({ title, groups }: Reference): string {
  const pages = groups.flatMap((group) => group.pages);
  return [
    `<h1>${breakable(title)}</h1>`,
    `<p class="lead">${summarizePages(pages)}</p>`,
    ...groups.map((group) => renderGroup(group, pages.length <= MAX_EXPANDED_LEXICONS)),
  ].join("\n");
}

function renderGroup({ name, isDependency, pages, links }: Group, isOpen: boolean): string {
  const entries = pages.map((page) => {
    const tags = renderTags(page.isDeprecated ? [page.kind, "deprecated"] : [page.kind]);
    return `<div><dt><a href="${getPageUrl(page)}"><code>${lastSegmentOf(page.nsid)}</code></a>${tags}</dt><dd>${escapeHtml(page.summary)}</dd></div>`;
  });
  return `<section id="${name}" class="group"><details${isOpen ? " open" : ""}>
<summary><h2>${breakable(name)}${renderTags(isDependency ? ["referred to"] : [])}</h2> <small>${describeKindCounts(pages) || count(pages.length, "lexicon")}</small></summary>
<dl class="rows contents">\n${entries.join("\n")}\n</dl>
${links.length ? `<h3>Links between records</h3>\n${renderLinksDiagram(links)}` : ""}
</details></section>`;
}
