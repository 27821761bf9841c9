import { lastSegmentOf } from "../../lexicon/refs.js";
import type { Group, Page } from "../reference/model.js";
import { anchorOf, escapeHtml, hrefOf } from "./escaping.js";
import { breakable } from "./html.js";

/** A page lists this many of its neighbours, so that the site does not grow with the square. */
const MAX_LISTED = 30;

const groupLink = ({ name }: Group, page = "index.html"): string =>
  `<a href="${page}#${name}">${breakable(name)}</a>`;

export function indexMenu(groups: Group[]): string {
  return menu(
    "Groups",
    groups.map((group) => groupLink(group, "")),
  );
}

/** @param at The place of the page's group among the groups, and of the page in that. */
export function lexiconMenu(
  { nsid, sections }: Page,
  groups: Group[],
  at: { group: number; page: number },
): string {
  const group = groups[at.group];
  if (!group) return "";
  const defs = sections
    .filter(({ name }) => name !== "main")
    .map(({ name }) => `<a href="#${escapeHtml(anchorOf(name))}">${escapeHtml(name)}</a>`);
  const pageLink = (page: Page): string =>
    `<a href="${hrefOf(page)}"${page.nsid === nsid ? ' aria-current="page"' : ""}>${lastSegmentOf(page.nsid)}</a>`;
  return [
    defs.length ? menu("On this page", defs) : "",
    menu(groupLink(group), around(group.pages, at.page, pageLink, `index.html#${group.name}`)),
    groups.length > 1
      ? menu(
          "Groups",
          around(groups, at.group, (each) => groupLink(each), "index.html"),
        )
      : "",
  ].join("");
}

function around<Item>(
  items: Item[],
  at: number,
  linkTo: (item: Item) => string,
  all: string,
): string[] {
  const start = Math.max(0, Math.min(at - MAX_LISTED / 2, items.length - MAX_LISTED));
  const rest =
    items.length > MAX_LISTED ? [`<a class="all" href="${all}">All ${items.length}…</a>`] : [];
  return [...items.slice(start, start + MAX_LISTED).map(linkTo), ...rest];
}

function menu(title: string, links: string[]): string {
  return `<h2>${title}</h2>\n<ul>${links.map((link) => `<li>${link}</li>`).join("")}</ul>\n`;
}
