import { acceptIdOf, type Observation } from "./changes.js";

/**
 * The changes that some ids accept. A ref that points elsewhere can also be accepted by the ids of
 * all the differences behind it, which is how the first release named it.
 * @param differencesIn Those of a def, with every ref followed.
 */
export function matchAccepted(
  observed: Observation[],
  accept: string[],
  differencesIn: (lexicon: string, def: string) => Observation[],
): { accepted: Set<Observation>; unmatched: string[] } {
  const given = new Set(accept);
  const ids = new Map(given.size ? observed.map((each) => [each, acceptIdOf(each)]) : []);
  const accepted = new Set([...ids].filter(([, id]) => given.has(id)).map(([each]) => each));
  const unmatched = new Set(given);
  for (const id of ids.values()) unmatched.delete(id);

  const defOfId = (id: string): string => /^[^#]*#[^/:]*/.exec(id)?.[0] ?? id;
  for (const def of new Set([...unmatched].map(defOfId))) {
    const inDef = [...ids].filter(([, id]) => defOfId(id) === def);
    const retargets = inDef.map(([each]) => each).filter(({ isRetarget }) => isRetarget);
    const [first] = retargets;
    if (!first) continue;
    const own = new Set(inDef.map(([, id]) => id));
    const behind = differencesIn(first.lexicon, String(first.path[1])).filter(
      (each) => !own.has(acceptIdOf(each)),
    );
    for (const each of behind) unmatched.delete(acceptIdOf(each));
    const breaks = behind.filter(({ hurts }) => hurts.length > 0);
    if (breaks.length > 0 && breaks.every((each) => given.has(acceptIdOf(each)))) {
      for (const each of retargets) accepted.add(each);
    }
  }
  return { accepted, unmatched: [...unmatched] };
}
