import { listSome } from "../../common/text.js";
import { parseRef } from "../../lexicon/refs.js";
import { guessOwner } from "./guess.js";
import type { Inventory } from "./inventory.js";

/** Returns a test for whether the user owns an NSID, which is a guess if the project has no patterns. */
export function ownerIn(inventory: Inventory): (nsid: string) => boolean {
  return inventory.project.claimed ? (nsid) => inventory.owns(nsid) : guessOwner(inventory);
}

/** Advice for unresolved refs. `pull` never fetches an owned lexicon, and needs --update for one that is present. */
export function remedyForMissing(inventory: Inventory, refs: string[]): string {
  const isOwned = ownerIn(inventory);
  const owned = refs.filter((ref) => isOwned(parseRef(ref, "").nsid));
  const foreign = refs.filter((ref) => !owned.includes(ref));
  const isOutdated = foreign.some((ref) => inventory.folder.homeOf(parseRef(ref, "").nsid));
  const pull = `tsp-lexicon pull${isOutdated ? " --update" : ""}`;
  if (owned.length === 0) return `Run ${pull}.`;
  return foreign.length === 0
    ? "It is yours, so define it, or fix the ref."
    : `Define what is yours (${listSome(owned)}), and for the rest run ${pull}.`;
}
