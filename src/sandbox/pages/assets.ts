import { readFileSync } from "node:fs";
import { generateSite } from "../../generators/docs/index.js";
import siteStyle from "../../generators/docs/style.css?raw";
import type { GeneratedFiles } from "../../generators/generator.js";
import { indexWithDependencies } from "../../generators/selected-lexicons.js";
import { LexiconIndex } from "../../lexicon/lexicon-index.js";
import type { SandboxContext } from "../context.js";
import type { Reply } from "../http/request-response.js";
import type { LexiconCatalog } from "../lexicon-catalog.js";
import { PAGE_HEADERS } from "./layout.js";
import pagesStyle from "./pages.css?raw";

const CONTENT_TYPES: Record<string, string> = {
  html: "text/html",
  css: "text/css",
  js: "text/javascript",
};
const sites = new WeakMap<LexiconCatalog, GeneratedFiles>();

function getReferenceSite({ catalog }: SandboxContext): GeneratedFiles {
  const { documents, chosen } = catalog.lexicons;
  const site =
    sites.get(catalog) ??
    generateSite({ index: indexWithDependencies(new LexiconIndex(documents), chosen), chosen });
  sites.set(catalog, site);
  return site;
}

function assetReply(path: string, body: string): Reply {
  const type = CONTENT_TYPES[path.slice(path.lastIndexOf(".") + 1)];
  return { headers: { ...PAGE_HEADERS, "content-type": `${type}; charset=utf-8` }, body };
}

export function getStylesheet(): Reply {
  return assetReply("pages.css", siteStyle + pagesStyle);
}

export function getScript(): Reply {
  // The build puts the browser's script beside this code.
  return assetReply("pages.js", readFileSync(new URL("browser.js", import.meta.url), "utf8"));
}

/** Returns a file of the generated reference site. Its pages get a link back to the sandbox. */
export function findReferenceFile(context: SandboxContext, path: string): Reply | undefined {
  const text = getReferenceSite(context).get(path);
  if (text === undefined) return undefined;
  if (!path.endsWith(".html")) return assetReply(path, text);
  return assetReply(path, text.replace('<form role="search"', '<a href="/">Sandbox</a>\n$&'));
}
