import { escapeHtml } from "../../common/escape-html.js";
import { getLastSegment } from "../../lexicon/refs.js";
import type { Group, Page } from "../reference/page-model.js";
import { getDefAnchor, getPageUrl } from "./page-urls.js";
import { renderBreakableName } from "./render-blocks.js";

/** Menus list only this many neighbours, so that the site's size does not grow quadratically. */
const MAX_MENU_ITEMS = 30;

const renderGroupLink = ({ name }: Group, page = "index.html"): string =>
  `<a href="${page}#${name}">${renderBreakableName(name)}</a>`;

export function renderIndexSidebar(groups: Group[]): string {
  return renderMenu(
    "Groups",
    groups.map((group) => renderGroupLink(group, "")),
  );
}

/** @param position The index of the page's group in `groups`, and of the page in that group. */
export function renderLexiconSidebar(
  { nsid, sections }: Page,
  groups: Group[],
  position: { group: number; page: number },
): string {
  const group = groups[position.group];
  if (!group) return "";
  const defs = sections
    .filter(({ name }) => name !== "main")
    .map(({ name }) => `<a href="#${escapeHtml(getDefAnchor(name))}">${escapeHtml(name)}</a>`);
  const renderPageLink = (page: Page): string =>
    `<a href="${getPageUrl(page)}"${page.nsid === nsid ? ' aria-current="page"' : ""}>${getLastSegment(page.nsid)}</a>`;
  return [
    defs.length ? renderMenu("On this page", defs) : "",
    renderMenu(
      renderGroupLink(group),
      renderNearbyLinks(group.pages, position.page, renderPageLink, `index.html#${group.name}`),
    ),
    groups.length > 1
      ? renderMenu(
          "Groups",
          renderNearbyLinks(groups, position.group, (each) => renderGroupLink(each), "index.html"),
        )
      : "",
  ].join("");
}

function renderNearbyLinks<Item>(
  items: Item[],
  position: number,
  renderLink: (item: Item) => string,
  fullListUrl: string,
): string[] {
  const start = Math.max(0, Math.min(position - MAX_MENU_ITEMS / 2, items.length - MAX_MENU_ITEMS));
  const fullListLink =
    items.length > MAX_MENU_ITEMS
      ? [`<a class="all" href="${fullListUrl}">All ${items.length}…</a>`]
      : [];
  return [...items.slice(start, start + MAX_MENU_ITEMS).map(renderLink), ...fullListLink];
}

function renderMenu(title: string, links: string[]): string {
  return `<h2>${title}</h2>\n<ul>${links.map((link) => `<li>${link}</li>`).join("")}</ul>\n`;
}
