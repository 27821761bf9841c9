import { sanitizeText, type PageAddress } from "../prose/model.js";

export function escapeHtml(text: string): string {
  return sanitizeText(text).replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** A def's id is its name, as in a ref. The page's own ids have a colon, which this never leaves. */
export function getDefAnchor(def: string): string {
  return encodeURIComponent(sanitizeText(def));
}

export function getPageUrl({ nsid, def }: PageAddress): string {
  return `${nsid}.html${def === undefined ? "" : `#${getDefAnchor(def)}`}`;
}
