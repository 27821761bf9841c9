import type { Place } from "../../lexicon/walk.js";
import type { Wording } from "../wording.js";

/** How to limit the length of a string or of bytes. On a list's field, TypeSpec would take the decorator for the list's. */
export function howToLimit(place: Place, say: Wording): string {
  const decorator = place.kind === "bytes" ? "@maxBytes" : "@maxLength";
  const declaration =
    "knownValues" in place.node
      ? '@inline union Item { "a", string }'
      : `scalar Item extends ${place.kind};`;
  const forItems = `${decorator} to a type of the items' own, as in \`${decorator}(100) ${declaration}\` for Item[]`;
  return `Add ${say(place.slot === "items" ? forItems : decorator, '"maxLength"')}`;
}
