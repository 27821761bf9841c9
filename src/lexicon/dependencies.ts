import { getPermissionTargetsKey } from "./permissions.js";
import { isNsid, parseRef } from "./refs.js";
import type { LexiconDocument } from "./types.js";
import { getPlaceRefs, listPlaces } from "./walk-document.js";

/**
 * Collects the NSIDs that some JSON mentions, in refs, permissions, tokens or anywhere else. The
 * JSON need not be a valid lexicon. NSIDs inside prose are ignored.
 */
export function collectMentionedNsids(value: unknown, nsids = new Set<string>()): Set<string> {
  if (typeof value === "string") {
    const { nsid } = parseRef(value, "");
    if (isNsid(nsid)) nsids.add(nsid);
  } else if (typeof value === "object" && value !== null) {
    for (const child of Object.values(value)) collectMentionedNsids(child, nsids);
  }
  return nsids;
}

/** Returns the other lexicons that a document refers to or grants permissions for. */
export function getLexiconDependencies(document: LexiconDocument): string[] {
  const mentioned = listPlaces(document).flatMap((place): unknown[] =>
    place.kind === "permission"
      ? [place.node[getPermissionTargetsKey(place.node.resource)]].flat()
      : getPlaceRefs(place).map((ref) => parseRef(ref, document.id).nsid),
  );
  return [...new Set(mentioned.filter(isNsid))].filter((nsid) => nsid !== document.id);
}
