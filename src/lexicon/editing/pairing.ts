import { valueAt } from "../../common/json.js";
import { firstDifference } from "../difference.js";

/** The old key that each new one continues: itself, or one that is gone, which it then renames. */
export function pairKeys(before: object, after: object): Map<string, string> {
  const gone = Object.keys(before).filter((key) => !Object.hasOwn(after, key));
  const pairs = new Map<string, string>();
  const added: string[] = [];
  for (const key of Object.keys(after)) {
    if (Object.hasOwn(before, key)) pairs.set(key, key);
    else added.push(key);
  }
  const pairBy = (isAlike: (old: unknown, fresh: unknown) => boolean): void => {
    for (const key of added.filter((each) => !pairs.has(each))) {
      const index = gone.findIndex((old) => isAlike(valueAt(before, old), valueAt(after, key)));
      for (const old of index === -1 ? [] : gone.splice(index, 1)) pairs.set(key, old);
    }
  };
  pairBy((old, fresh) => !firstDifference(old, fresh));
  pairBy(
    (old, fresh) => typeof old === typeof fresh && Array.isArray(old) === Array.isArray(fresh),
  );
  return pairs;
}

/** The index of the old item that each new one continues: an equal one, or else the next that is gone. */
export function pairItems(before: unknown[], after: unknown[]): (number | undefined)[] {
  const free = new Set(before.keys());
  const take = (isWanted: (index: number) => boolean): number | undefined => {
    for (const index of free) if (isWanted(index) && free.delete(index)) return index;
    return undefined;
  };
  const equal = after.map((item) => take((index) => !firstDifference(before[index], item)));
  return equal.map((index) => index ?? take(() => true));
}
