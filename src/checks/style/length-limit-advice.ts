import type { Place } from "../../lexicon/walk-document.js";
import type { Wording } from "../typespec-or-json-wording.js";

/**
 * Says how to limit the length of a string or of bytes. Array items need a type of their own, since
 * TypeSpec applies a decorator on the field to the array.
 */
export function suggestLengthLimit(place: Place, wording: Wording): string {
  const decorator = place.kind === "bytes" ? "@maxBytes" : "@maxLength";
  const declaration =
    "knownValues" in place.node
      ? '@inline union Item { "a", string }'
      : `scalar Item extends ${place.kind};`;
  const forItems = `${decorator} to a type of the items' own, as in \`${decorator}(100) ${declaration}\` for Item[]`;
  return `Add ${wording(place.slot === "items" ? forItems : decorator, '"maxLength"')}`;
}
