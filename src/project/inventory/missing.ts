import { listSome } from "../../common/text.js";
import { parseRef } from "../../lexicon/refs.js";
import { guessOwner } from "./guess.js";
import type { Inventory } from "./inventory.js";

/** Whether a lexicon would be in the folder if it existed. */
export function ownerIn(inventory: Inventory): (nsid: string) => boolean {
  return inventory.project.claimed ? (nsid) => inventory.owns(nsid) : guessOwner(inventory);
}

/** What to do about refs that lead nowhere. `pull` fetches none of the user's own, and nothing that is here. */
export function remedyForMissing(inventory: Inventory, refs: string[]): string {
  const isOwn = ownerIn(inventory);
  const own = refs.filter((ref) => isOwn(parseRef(ref, "").nsid));
  const foreign = refs.filter((ref) => !own.includes(ref));
  const isOld = foreign.some((ref) => inventory.folder.homeOf(parseRef(ref, "").nsid));
  const pull = `tsp-lexicon pull${isOld ? " --update" : ""}`;
  if (own.length === 0) return `Run ${pull}.`;
  return foreign.length === 0
    ? "It is yours, so define it, or fix the ref."
    : `Define what is yours (${listSome(own)}), and for the rest run ${pull}.`;
}
