import { titleOf } from "../../generators/coverage.js";
import { breakable } from "../../generators/docs/html.js";
import { domainOf } from "../../lexicon/refs.js";
import type { Context } from "../context.js";
import type { Reply } from "../http/call.js";
import { pathOfType } from "./addresses.js";
import { markup, Markup, type Content } from "./html.js";

export const PAGE_HEADERS = {
  "content-security-policy":
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
  vary: "accept, origin",
};

export const nsidMarkup = (nsid: string): Markup => new Markup(breakable(nsid));

/** What the lexicons of the project's largest domain start with. */
export function projectTitleOf({ catalog: { index, lexicons } }: Context): string {
  const sizes = new Map<string, number>();
  for (const { id } of lexicons.chosen) sizes.set(domainOf(id), (sizes.get(domainOf(id)) ?? 0) + 1);
  const [largest] = [...sizes].sort(([, a], [, b]) => b - a)[0] ?? [];
  return titleOf({ index, chosen: lexicons.chosen.filter(({ id }) => domainOf(id) === largest) });
}

/** Without what all of the project's lexicons start with. */
export function shortNameOf(title: string, nsid: string): string {
  return nsid.startsWith(`${title}.`) ? nsid.slice(title.length + 1) : nsid;
}

export interface Page {
  title: string;
  /** The record type or method that it is about. */
  nsid?: string;
  /** What `/live` must not replace, since the user types in it. */
  form?: Content;
  main: Content;
  status?: number;
}

export function pageReply(context: Context, { title, nsid, main, form, status }: Page): Reply {
  const { catalog, server, fault } = context;
  const site = projectTitleOf(context);
  const menu = (heading: string, nsids: string[], pathOf: (nsid: string) => string): Content =>
    nsids.length > 0 &&
    markup`<h2>${heading}</h2><ul>${nsids.map((each) => markup`<li><a href="${pathOf(each)}"${each === nsid && markup` aria-current="page"`}>${nsidMarkup(shortNameOf(site, each))}</a></li>`)}</ul>`;
  const body = markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · Sandbox</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/pages.css">
<script type="module" src="/pages.js"></script>
</head>
<body>
<a class="skip" href="#page:main">Skip to the content</a>
<header>
<button class="menu" type="button" popovertarget="page:menu">Menu</button>
<a class="home" href="/">${site} <span class="tag">sandbox</span></a>
<a href="/docs/${nsid && catalog.lexicons.chosen.some(({ id }) => id === nsid) ? `${nsid}.html` : ""}">Reference</a>
</header>
<div class="columns">
<main id="page:main" tabindex="-1">
<div data-live="fault">${fault && markup`<div class="notice bad" role="alert"><p><strong>The latest edit has errors.</strong> The last good version is still running.</p><pre tabindex="0">${fault.trim()}</pre></div>`}</div>
<div data-live="main">${main}</div>
${form}
</main>
<nav id="page:menu" aria-label="Contents" popover><div data-live="menu">
${menu(
  "Records",
  catalog.recordTypes.map((each) => each.nsid),
  pathOfType,
)}
${
  server &&
  menu(
    "Methods",
    catalog.methods.map((each) => each.nsid),
    (each) => `/methods/${each}`,
  )
}
</div></nav>
</div>
</body>
</html>
`;
  return {
    status,
    headers: { ...PAGE_HEADERS, "content-type": "text/html; charset=utf-8" },
    body: body.text,
  };
}

export const crumbOf = (collection: string): Markup =>
  markup`<p class="crumb"><a href="${pathOfType(collection)}">${nsidMarkup(collection)}</a></p>`;
