import { lastSegmentOf } from "../../lexicon/refs.js";
import type { Group, Page } from "../reference/model.js";
import { getDefAnchor, escapeHtml, getPageUrl } from "./escaping.js";
import { breakable } from "./html.js";

/** A page lists this many of its neighbours, so that the site does not grow with the square. */
const MAX_MENU_ITEMS = 30;

const renderGroupLink = ({ name }: Group, page = "index.html"): string =>
  `<a href="${page}#${name}">${breakable(name)}</a>`;

export function renderIndexSidebar(groups: Group[]): string {
  return renderMenu(
    "Groups",
    groups.map((group) => renderGroupLink(group, "")),
  );
}

/** @param at The place of the page's group among the groups, and of the page in that. */
export function renderLexiconSidebar(
  { nsid, sections }: Page,
  groups: Group[],
  at: { group: number; page: number },
): string {
  const group = groups[at.group];
  if (!group) return "";
  const defs = sections
    .filter(({ name }) => name !== "main")
    .map(({ name }) => `<a href="#${escapeHtml(getDefAnchor(name))}">${escapeHtml(name)}</a>`);
  const pageLink = (page: Page): string =>
    `<a href="${getPageUrl(page)}"${page.nsid === nsid ? ' aria-current="page"' : ""}>${lastSegmentOf(page.nsid)}</a>`;
  return [
    defs.length ? renderMenu("On this page", defs) : "",
    renderMenu(renderGroupLink(group), renderNearbyLinks(group.pages, at.page, pageLink, `index.html#${group.name}`)),
    groups.length > 1
      ? renderMenu(
          "Groups",
          renderNearbyLinks(groups, at.group, (each) => renderGroupLink(each), "index.html"),
        )
      : "",
  ].join("");
}

function renderNearbyLinks<Item>(
  items: Item[],
  at: number,
  linkTo: (item: Item) => string,
  all: string,
): string[] {
  const start = Math.max(0, Math.min(at - MAX_MENU_ITEMS / 2, items.length - MAX_MENU_ITEMS));
  const rest =
    items.length > MAX_MENU_ITEMS ? [`<a class="all" href="${all}">All ${items.length}…</a>`] : [];
  return [...items.slice(start, start + MAX_MENU_ITEMS).map(linkTo), ...rest];
}

function renderMenu(title: string, links: string[]): string {
  return `<h2>${title}</h2>\n<ul>${links.map((link) => `<li>${link}</li>`).join("")}</ul>\n`;
}
