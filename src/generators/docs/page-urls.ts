import { sanitizeText } from "../../common/sanitize-text.js";
import type { PageAddress } from "../prose/formatted-text.js";

/** A def's id is its encoded name. The page's own ids contain a colon, so they cannot clash. */
export function getDefAnchor(def: string): string {
  return encodeURIComponent(sanitizeText(def));
}

export function getPageUrl({ nsid, def }: PageAddress): string {
  return `${nsid}.html${def === undefined ? "" : `#${getDefAnchor(def)}`}`;
}
