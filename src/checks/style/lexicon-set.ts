import { canonicalRef, fullRef, prefixesOf } from "../../lexicon/refs.js";
import type { Surroundings } from "../../lexicon/surroundings.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { defOf, placesOf, refsOf, type Place } from "../../lexicon/walk.js";

/** What style rules need to know about all the documents together. */
export interface LexiconSet {
  places: Place[];
  around: Surroundings;
  /** Whether a node is in a record, or in a def that a record leads to. */
  isStored(place: Place): boolean;
  /** Whether other lexicons have NSIDs below this one. */
  isGroup(nsid: string): boolean;
}

export function lexiconSetOf(documents: LexiconDocument[], scope: Surroundings): LexiconSet {
  const places = documents.flatMap(placesOf);
  const getDefRef = (place: Place): string =>
    fullRef({ nsid: place.document.id, name: String(defOf(place).name) });

  const refsByDef = new Map<string, string[]>();
  for (const place of places) {
    const refs = refsOf(place).map((ref) => canonicalRef(ref, place.document.id));
    if (refs.length)
      refsByDef.set(getDefRef(place), [...(refsByDef.get(getDefRef(place)) ?? []), ...refs]);
  }
  const stored = new Set(places.filter(({ kind }) => kind === "record").map(getDefRef));
  for (const ref of stored) for (const next of refsByDef.get(ref) ?? []) stored.add(next);

  const groups = new Set(documents.flatMap(({ id }) => prefixesOf(id)));
  return {
    places,
    around: scope,
    isStored: (place) => stored.has(getDefRef(place)),
    isGroup: (nsid) => groups.has(nsid),
  };
}
