import { escapeHtml } from "../../common/escape-html.js";
import { formatRef } from "../../lexicon/refs.js";
import { getGeneratedMarker, type GeneratedFiles, type GeneratorInput } from "../generator.js";
import { toPlainText } from "../prose/formatted-text.js";
import { buildReference, summarizePages } from "../reference/build-reference.js";
import type { Page } from "../reference/page-model.js";
import controls from "./controls.js?raw";
import { getPageUrl } from "./page-urls.js";
import { renderIndexPage, renderLexiconPage } from "./render-pages.js";
import { renderIndexSidebar, renderLexiconSidebar } from "./render-sidebar.js";
import search from "./search.js?raw";
import style from "./style.css?raw";

interface SitePage {
  path: string;
  siteTitle: string;
  title: string;
  summary: string;
  sidebar: string;
  main: string;
}

export function generateSite(input: GeneratorInput): GeneratedFiles {
  const reference = buildReference(input);
  const siteTitle = reference.title;
  const pages = reference.groups.flatMap((group) => group.pages);
  const sitePages: SitePage[] = [
    {
      path: "index.html",
      siteTitle,
      title: siteTitle,
      summary: summarizePages(pages),
      sidebar: renderIndexSidebar(reference.groups),
      main: renderIndexPage(reference),
    },
    ...reference.groups.flatMap(({ pages: siblings }, group) =>
      siblings.map((page, position) => ({
        path: getPageUrl(page),
        siteTitle,
        title: `${page.nsid} · ${siteTitle}`,
        summary: page.summary,
        sidebar: renderLexiconSidebar(page, reference.groups, { group, page: position }),
        main: renderLexiconPage(page),
      })),
    ),
  ];
  const entries = pages.flatMap(getSearchEntries).map((entry) => JSON.stringify(entry));
  return new Map([
    ...sitePages.map((sitePage) => [sitePage.path, renderDocument(sitePage)] as const),
    [
      "style.css",
      `/* ${getGeneratedMarker("docs", "style.css")} */\n/* biome-ignore-all lint: generated */\n${formatterIgnoreComments("/*", "*/")}\n@media all {\n${style}}\n`,
    ],
    // The search index is a script, because a page opened from a file cannot fetch JSON.
    [
      "search.js",
      `// ${getGeneratedMarker("docs", "search.js")}\n// biome-ignore-all lint: generated\n${formatterIgnoreComments("//")}\n{\nconst ENTRIES = [\n${entries.join(",\n")}\n];\n${search}\n${controls}}\n`,
    ],
  ]);
}

/**
 * Returns `[name, URL, kind, summary, field and error names]` for each def, and for the lexicon
 * itself if it has no main def.
 */
function getSearchEntries({ nsid, kind, summary, sections }: Page): string[][] {
  const entries = sections.map(({ name, summary: defSummary, tags: [type = ""], blocks }) => {
    const rows = blocks.flatMap((block) => (block.kind === "rows" ? block.rows : []));
    const words = rows.map((row) => toPlainText([row.name])).join(" ");
    if (name === "main") return [nsid, getPageUrl({ nsid }), type, summary, words];
    return [formatRef({ nsid, name }), getPageUrl({ nsid, def: name }), type, defSummary, words];
  });
  return kind === "defs" ? [[nsid, getPageUrl({ nsid }), kind, summary, ""], ...entries] : entries;
}

/** These make Prettier and Biome skip the next node, so each file is wrapped in a single node. */
function formatterIgnoreComments(open: string, close = ""): string {
  const comments = ["biome-ignore format: generated", "prettier-ignore"];
  return comments.map((text) => `${open} ${text} ${close}`.trim()).join("\n");
}

function renderDocument({ path, siteTitle, title, summary, sidebar, main }: SitePage): string {
  return `<!doctype html>
${formatterIgnoreComments("<!--", "-->")}
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="${getGeneratedMarker("docs", path)}">
<meta name="description" content="${escapeHtml(summary)}">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="style.css">
<script src="search.js" defer></script>
</head>
<body>
<a class="skip" href="#page:main">Skip to the content</a>
<header>
<button class="menu" type="button" popovertarget="page:menu">Menu</button>
<a class="home" href="index.html">${escapeHtml(siteTitle)}</a>
<form role="search" hidden>
<input type="search" aria-label="Search" aria-keyshortcuts="/" placeholder="Search" autocomplete="off" spellcheck="false">
<div class="results" hidden><p role="status"></p><ul></ul></div>
</form>
</header>
<div class="columns">
<main id="page:main" tabindex="-1">
${main}
</main>
<nav id="page:menu" aria-label="Contents" popover>
${sidebar}</nav>
</div>
</body>
</html>
`;
}
