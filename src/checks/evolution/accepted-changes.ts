import { getAcceptId, type RawChange } from "./changes.js";

/**
 * Finds the changes that `--accept` ids match. A retargeted ref can also be accepted by the ids of
 * all the differences behind it, which is how the first release identified it.
 * @param findDifferences Returns the differences in a def, with every ref followed.
 */
export function matchAccepted(
  changes: RawChange[],
  accept: string[],
  findDifferences: (lexicon: string, def: string) => RawChange[],
): { accepted: Set<RawChange>; unmatched: string[] } {
  const acceptedIds = new Set(accept);
  const ids = new Map(acceptedIds.size ? changes.map((each) => [each, getAcceptId(each)]) : []);
  const accepted = new Set([...ids].filter(([, id]) => acceptedIds.has(id)).map(([each]) => each));
  const unmatched = new Set(acceptedIds);
  for (const id of ids.values()) unmatched.delete(id);

  const getDefPart = (id: string): string => /^[^#]*#[^/:]*/.exec(id)?.[0] ?? id;
  for (const def of new Set([...unmatched].map(getDefPart))) {
    const inDef = [...ids].filter(([, id]) => getDefPart(id) === def);
    const retargets = inDef.map(([each]) => each).filter(({ isRetarget }) => isRetarget);
    const [first] = retargets;
    if (!first) continue;
    const directIds = new Set(inDef.map(([, id]) => id));
    const indirect = findDifferences(first.lexicon, String(first.path[1])).filter(
      (each) => !directIds.has(getAcceptId(each)),
    );
    for (const each of indirect) unmatched.delete(getAcceptId(each));
    const breaks = indirect.filter(({ hurts }) => hurts.length > 0);
    if (breaks.length > 0 && breaks.every((each) => acceptedIds.has(getAcceptId(each)))) {
      for (const each of retargets) accepted.add(each);
    }
  }
  return { accepted, unmatched: [...unmatched] };
}
