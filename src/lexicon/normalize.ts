import { setKey, valueAt } from "./json.js";
import { canonicalRef } from "./refs.js";
import type { LexiconDocument } from "./types.js";
import { definesKey, placesOf } from "./walk.js";

const SAME_AS_ABSENT_WHEN_EMPTY = [
  "description",
  "required",
  "nullable",
  "errors",
  "accept",
  "knownValues",
  "title:lang",
  "detail:lang",
];

function isEmpty(value: unknown): boolean {
  return value === "" || (typeof value === "object" && Object.keys(value ?? {}).length === 0);
}

/** A copy in which each thing has one spelling: refs in full, sets sorted, empty keys gone. */
export function normalize(original: LexiconDocument): LexiconDocument {
  const document = structuredClone(original);
  const canonical = (ref: string): string => canonicalRef(ref, document.id);
  // Children first, so that parameters are tidy before they are judged empty.
  for (const place of placesOf(document).reverse()) {
    for (const key of SAME_AS_ABSENT_WHEN_EMPTY.filter((each) => definesKey(place, each))) {
      const value = valueAt(place.node, key);
      if (isEmpty(value)) Reflect.deleteProperty(place.node, key);
      else if (Array.isArray(value) && (key === "required" || key === "nullable")) {
        setKey(place.node, key, [...new Set(value)].sort());
      }
    }
    if (place.kind === "ref") place.node.ref = canonical(place.node.ref);
    if (place.kind === "union") {
      place.node.refs = [...new Set(place.node.refs.map(canonical))];
      if (!place.node.closed) delete place.node.closed;
    }
    const isBare = place.kind === "params" && Object.keys(place.node).length === 2;
    if (isBare && isEmpty(place.node.properties) && place.parent) {
      Reflect.deleteProperty(place.parent.node, "parameters");
    }
  }
  return document;
}
