import { formatTruncatedList } from "../../common/text.js";
import { parseRef } from "../../lexicon/refs.js";
import { guessOwnership } from "./guess-ownership.js";
import type { Inventory } from "./inventory.js";

/** Returns a test for whether the user owns an NSID, which is a guess if the project has no patterns. */
export function getOwnershipTest(inventory: Inventory): (nsid: string) => boolean {
  return inventory.project.ownedPatterns
    ? (nsid) => inventory.owns(nsid)
    : guessOwnership(inventory);
}

/** Advice for unresolved refs. `pull` never fetches an owned lexicon, and needs --update for one that is present. */
export function suggestFixForMissingRefs(inventory: Inventory, refs: string[]): string {
  const isOwned = getOwnershipTest(inventory);
  const owned = refs.filter((ref) => isOwned(parseRef(ref, "").nsid));
  const foreign = refs.filter((ref) => !owned.includes(ref));
  const isOutdated = foreign.some((ref) => inventory.folder.findByNsid(parseRef(ref, "").nsid));
  const pull = `tsp-lexicon pull${isOutdated ? " --update" : ""}`;
  if (owned.length === 0) return `Run ${pull}.`;
  return foreign.length === 0
    ? "It is yours, so define it, or fix the ref."
    : `Define what is yours (${formatTruncatedList(owned)}), and for the rest run ${pull}.`;
}
