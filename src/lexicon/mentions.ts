import { targetsKey } from "./permissions.js";
import { isNsid, parseRef } from "./refs.js";
import type { LexiconDocument } from "./types.js";
import { placesOf, refsOf } from "./walk.js";

/**
 * The lexicons that some JSON names, in refs, permissions, tokens or anywhere else. It need not be
 * well-shaped, and prose does not count.
 */
export function lexiconsNamedIn(value: unknown, found = new Set<string>()): Set<string> {
  if (typeof value === "string") {
    const { nsid } = parseRef(value, "");
    if (isNsid(nsid)) found.add(nsid);
  } else if (typeof value === "object" && value !== null) {
    for (const child of Object.values(value)) lexiconsNamedIn(child, found);
  }
  return found;
}

/** The other lexicons that one needs: those of its refs, and those that it grants. */
export function dependenciesOf(document: LexiconDocument): string[] {
  const named = placesOf(document).flatMap((place): unknown[] =>
    place.kind === "permission"
      ? [place.node[targetsKey(place.node.resource)]].flat()
      : refsOf(place).map((ref) => parseRef(ref, document.id).nsid),
  );
  return [...new Set(named.filter(isNsid))].filter((nsid) => nsid !== document.id);
}
