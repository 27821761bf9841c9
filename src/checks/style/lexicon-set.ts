import { canonicalRef, fullRef, prefixesOf } from "../../lexicon/refs.js";
import type { Surroundings } from "../../lexicon/surroundings.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { defOf, placesOf, refsOf, type Place } from "../../lexicon/walk.js";

/** What the rules need to know of all the documents together. */
export interface LexiconSet {
  places: Place[];
  around: Surroundings;
  /** Whether a node is in a record, or in a def that a record leads to. */
  isStored(place: Place): boolean;
  /** Whether other lexicons have NSIDs below this one. */
  isGroup(nsid: string): boolean;
}

export function lexiconSetOf(documents: LexiconDocument[], around: Surroundings): LexiconSet {
  const places = documents.flatMap(placesOf);
  const defRef = (place: Place): string =>
    fullRef({ nsid: place.document.id, name: String(defOf(place).name) });

  const leadsTo = new Map<string, string[]>();
  for (const place of places) {
    const refs = refsOf(place).map((ref) => canonicalRef(ref, place.document.id));
    if (refs.length) leadsTo.set(defRef(place), [...(leadsTo.get(defRef(place)) ?? []), ...refs]);
  }
  const stored = new Set(places.filter(({ kind }) => kind === "record").map(defRef));
  for (const ref of stored) for (const next of leadsTo.get(ref) ?? []) stored.add(next);

  const groups = new Set(documents.flatMap(({ id }) => prefixesOf(id)));
  return {
    places,
    around,
    isStored: (place) => stored.has(defRef(place)),
    isGroup: (nsid) => groups.has(nsid),
  };
}
