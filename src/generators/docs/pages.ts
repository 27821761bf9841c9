import { lastSegmentOf } from "../../lexicon/refs.js";
import type { Group, Page, Reference } from "../reference/model.js";
import { censusOf } from "../reference/reference.js";
import { diagramHtml } from "./diagram.js";
import { anchorOf, escapeHtml, hrefOf } from "./escaping.js";
import { breakable, passagesHtml, tagsHtml } from "./html.js";

/** What is inside `<main>` on a lexicon's page. */
export function lexiconHtml({ nsid, intro, sections, json }: Page): string {
  const defs = sections.map(({ name, tags, passages }) => {
    const anchor = escapeHtml(anchorOf(name));
    return `<section id="${anchor}">
<h2><a href="#${anchor}">${escapeHtml(name)}</a>${tagsHtml(tags)}</h2>
${passagesHtml(passages)}
</section>`;
  });
  const source = passagesHtml([
    {
      kind: "aside",
      title: "Lexicon JSON",
      listing: { kind: "listing", language: "json", text: json },
    },
  ]);
  return [
    `<h1>${breakable(nsid)}</h1>`,
    passagesHtml(intro),
    ...defs,
    `<section>${source}</section>`,
  ].join("\n");
}

export function lexiconSidebar({ nsid, sections }: Page, group: Group): string {
  const defs = sections.map(
    ({ name }) => `<a href="#${escapeHtml(anchorOf(name))}">${escapeHtml(name)}</a>`,
  );
  const siblings = group.pages.map(
    (page) =>
      `<a href="${hrefOf(page)}"${page.nsid === nsid ? ' aria-current="page"' : ""}>${lastSegmentOf(page.nsid)}</a>`,
  );
  const groupLink = `<a href="index.html#${group.name}">${breakable(group.name)}</a>`;
  return (defs.length > 1 ? menu("On this page", defs) : "") + menu(groupLink, siblings);
}

export function indexHtml({ title, groups }: Reference): string {
  const pages = groups.flatMap((group) => group.pages);
  const sections = groups.map((group) => {
    const entries = group.pages.map((page) => {
      const tags = tagsHtml(page.isDeprecated ? [page.kind, "deprecated"] : [page.kind]);
      return `<div><dt><a href="${hrefOf(page)}"><code>${lastSegmentOf(page.nsid)}</code></a>${tags}</dt><dd>${escapeHtml(page.summary)}</dd></div>`;
    });
    return `<section id="${group.name}">
<h2><a href="#${group.name}">${breakable(group.name)}</a>${tagsHtml(group.isForeign ? ["referred to"] : [])}</h2>
<dl class="rows contents">\n${entries.join("\n")}\n</dl>
${group.links.length ? `<h3>Links between records</h3>\n${diagramHtml(group.links)}` : ""}
</section>`;
  });
  return [
    `<h1>${breakable(title)}</h1>`,
    `<p class="lead">${censusOf(pages)}</p>`,
    ...sections,
  ].join("\n");
}

export function indexSidebar({ groups }: Reference): string {
  return menu(
    "Groups",
    groups.map(({ name }) => `<a href="#${name}">${breakable(name)}</a>`),
  );
}

function menu(title: string, links: string[]): string {
  return `<h2>${title}</h2>\n<ul>${links.map((link) => `<li>${link}</li>`).join("")}</ul>\n`;
}
