import { tamed, type PageAddress } from "../prose/model.js";

export function escapeHtml(text: string): string {
  return tamed(text).replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** A def's id is its name, as in a ref. The page's own ids have a colon, which this never leaves. */
export function anchorOf(def: string): string {
  return encodeURIComponent(tamed(def));
}

export function hrefOf({ nsid, def }: PageAddress): string {
  return `${nsid}.html${def === undefined ? "" : `#${anchorOf(def)}`}`;
}
