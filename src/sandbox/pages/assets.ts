import { readFileSync } from "node:fs";
import { coverageOf } from "../../generators/coverage.js";
import { generateSite } from "../../generators/docs/index.js";
import siteStyle from "../../generators/docs/style.css?raw";
import type { Files } from "../../generators/generator.js";
import { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { Catalog } from "../catalog.js";
import type { Context } from "../context.js";
import type { Reply } from "../http/call.js";
import { PAGE_HEADERS } from "./frame.js";
import pagesStyle from "./pages.css?raw";

const TYPES: Record<string, string> = { html: "text/html", css: "text/css", js: "text/javascript" };
const sites = new WeakMap<Catalog, Files>();

function siteOf({ catalog }: Context): Files {
  const { documents, chosen } = catalog.lexicons;
  const site =
    sites.get(catalog) ??
    generateSite({ index: coverageOf(new LexiconIndex(documents), chosen), chosen });
  sites.set(catalog, site);
  return site;
}

function textAt(context: Context, path: string): string | undefined {
  if (path === "/pages.css") return siteStyle + pagesStyle;
  // The build puts the browser's script beside this code.
  if (path === "/pages.js") return readFileSync(new URL("browser.js", import.meta.url), "utf8");
  const text = path.startsWith("/docs/")
    ? siteOf(context).get(path.slice("/docs/".length))
    : undefined;
  return path.endsWith(".html")
    ? text?.replace('<form role="search"', '<a href="/">Sandbox</a>\n$&')
    : text;
}

/** The pages' own style and script, and the reference site. */
export function fileAt(context: Context, address: string): Reply | undefined {
  if (address === "/docs") return { status: 302, headers: { location: "/docs/" } };
  const path = address === "/docs/" ? "/docs/index.html" : address;
  const body = textAt(context, path);
  const type = TYPES[path.slice(path.lastIndexOf(".") + 1)];
  return body === undefined
    ? undefined
    : { headers: { ...PAGE_HEADERS, "content-type": `${type}; charset=utf-8` }, body };
}
