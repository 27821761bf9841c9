import { acceptIdOf, type Observation } from "./changes.js";

/**
 * Finds the changes that `--accept` ids match. A retargeted ref can also be accepted by the ids of
 * all the differences behind it, which is how the first release identified it.
 * @param findDifferences Returns the differences in a def, with every ref followed.
 */
export function matchAccepted(
  changes: Observation[],
  accept: string[],
  findDifferences: (lexicon: string, def: string) => Observation[],
): { accepted: Set<Observation>; unmatched: string[] } {
  const acceptedIds = new Set(accept);
  const ids = new Map(acceptedIds.size ? changes.map((each) => [each, acceptIdOf(each)]) : []);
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
      (each) => !directIds.has(acceptIdOf(each)),
    );
    for (const each of indirect) unmatched.delete(acceptIdOf(each));
    const breaks = indirect.filter(({ hurts }) => hurts.length > 0);
    if (breaks.length > 0 && breaks.every((each) => acceptedIds.has(acceptIdOf(each)))) {
      for (const each of retargets) accepted.add(each);
    }
  }
  return { accepted, unmatched: [...unmatched] };
}
