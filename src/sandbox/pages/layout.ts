import { renderBreakableName } from "../../generators/docs/render-blocks.js";
import { getOutputTitle } from "../../generators/selected-lexicons.js";
import { getNsidDomain } from "../../lexicon/refs.js";
import type { SandboxContext } from "../context.js";
import type { Reply } from "../http/request-response.js";
import { markup, Markup, type Content } from "./html.js";
import { collectionPath } from "./paths.js";

export const PAGE_HEADERS = {
  "content-security-policy":
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
  vary: "accept, origin",
};

export const renderNsid = (nsid: string): Markup => new Markup(renderBreakableName(nsid));

/** Returns the common prefix of the lexicons in the project's largest domain. */
export function getProjectTitle({ catalog: { index, lexicons } }: SandboxContext): string {
  const sizes = new Map<string, number>();
  for (const { id } of lexicons.chosen)
    sizes.set(getNsidDomain(id), (sizes.get(getNsidDomain(id)) ?? 0) + 1);
  const [largest] = [...sizes].sort(([, a], [, b]) => b - a)[0] ?? [];
  return getOutputTitle({
    index,
    chosen: lexicons.chosen.filter(({ id }) => getNsidDomain(id) === largest),
  });
}

/** Removes the project's title from the start of an NSID. */
export function shortenNsid(title: string, nsid: string): string {
  return nsid.startsWith(`${title}.`) ? nsid.slice(title.length + 1) : nsid;
}

export interface Page {
  title: string;
  /** The record type or method that the page is about. */
  nsid?: string;
  /** Kept apart from `main`, because live reload must not replace what the user is typing in. */
  form?: Content;
  main: Content;
  status?: number;
}

export function pageReply(
  context: SandboxContext,
  { title, nsid, main, form, status }: Page,
): Reply {
  const { catalog, server, reloadError } = context;
  const projectTitle = getProjectTitle(context);
  const renderMenu = (
    heading: string,
    nsids: string[],
    getPath: (nsid: string) => string,
  ): Content =>
    nsids.length > 0 &&
    markup`<h2>${heading}</h2><ul>${nsids.map((each) => markup`<li><a href="${getPath(each)}"${each === nsid && markup` aria-current="page"`}>${renderNsid(shortenNsid(projectTitle, each))}</a></li>`)}</ul>`;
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
<a class="home" href="/">${projectTitle} <span class="tag">sandbox</span></a>
<a href="/docs/${nsid && catalog.lexicons.chosen.some(({ id }) => id === nsid) ? `${nsid}.html` : ""}">Reference</a>
</header>
<div class="columns">
<main id="page:main" tabindex="-1">
<div data-live="fault">${reloadError && markup`<div class="notice bad" role="alert"><p><strong>The latest edit has errors.</strong> The last good version is still running.</p><pre tabindex="0">${reloadError.trim()}</pre></div>`}</div>
<div data-live="main">${main}</div>
${form}
</main>
<nav id="page:menu" aria-label="Contents" popover><div data-live="menu">
${renderMenu(
  "Records",
  catalog.recordTypes.map((each) => each.nsid),
  collectionPath,
)}
${
  server &&
  renderMenu(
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

export const renderBreadcrumb = (collection: string): Markup =>
  markup`<p class="crumb"><a href="${collectionPath(collection)}">${renderNsid(collection)}</a></p>`;
