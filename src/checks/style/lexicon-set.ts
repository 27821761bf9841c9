import type { RefScope } from "../../lexicon/ref-scope.js";
import { formatRef, getNsidPrefixes, toCanonicalRef } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import {
  getEnclosingDef,
  getPlaceRefs,
  listPlaces,
  type Place,
} from "../../lexicon/walk-document.js";

/** What style rules need to know about all the documents together. */
export interface LexiconSet {
  places: Place[];
  scope: RefScope;
  /** Whether a node is in a record, or in a def that a record leads to. */
  isStored(place: Place): boolean;
  /** Whether other lexicons have NSIDs below this one. */
  isGroup(nsid: string): boolean;
}

export function createLexiconSet(documents: LexiconDocument[], scope: RefScope): LexiconSet {
  const places = documents.flatMap(listPlaces);
  const getDefRef = (place: Place): string =>
    formatRef({ nsid: place.document.id, name: String(getEnclosingDef(place).name) });

  const refsByDef = new Map<string, string[]>();
  for (const place of places) {
    const refs = getPlaceRefs(place).map((ref) => toCanonicalRef(ref, place.document.id));
    if (refs.length)
      refsByDef.set(getDefRef(place), [...(refsByDef.get(getDefRef(place)) ?? []), ...refs]);
  }
  const stored = new Set(places.filter(({ kind }) => kind === "record").map(getDefRef));
  for (const ref of stored) for (const next of refsByDef.get(ref) ?? []) stored.add(next);

  const groups = new Set(documents.flatMap(({ id }) => getNsidPrefixes(id)));
  return {
    places,
    scope,
    isStored: (place) => stored.has(getDefRef(place)),
    isGroup: (nsid) => groups.has(nsid),
  };
}
