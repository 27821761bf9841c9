import { isObject, valueAt } from "../../common/json.js";
import { getChildNameMap, type NameMap } from "../json-diff.js";

/** Maps each new key to its old one: the same key, or a removed key that it probably renames. */
export function pairKeys(before: object, after: object): Map<string, string> {
  const removed = new Set(Object.keys(before).filter((key) => !Object.hasOwn(after, key)));
  const pairs = new Map<string, string>();
  const added: string[] = [];
  for (const key of Object.keys(after)) {
    if (Object.hasOwn(before, key)) pairs.set(key, key);
    else added.push(key);
  }
  if (removed.size === 0 || added.length === 0) return pairs;
  for (const getSignature of [getContentSignature, getTypeSignature]) {
    const take = createPool([...removed], (key) => getSignature(valueAt(before, key)));
    for (const key of added.filter((each) => !pairs.has(each))) {
      const old = take(getSignature(valueAt(after, key)));
      if (old !== undefined && removed.delete(old)) pairs.set(key, old);
    }
  }
  return pairs;
}

/** For each new item, the index of its old one: an equal item, or else the next removed one. */
export function pairItems(before: unknown[], after: unknown[]): (number | undefined)[] {
  const take = createPool([...before.keys()], (index) => getContentSignature(before[index]));
  const equal = after.map((item) => take(getContentSignature(item)));
  const taken = new Set(equal);
  const removed = [...before.keys()].filter((index) => !taken.has(index)).reverse();
  return equal.map((index) => index ?? removed.pop());
}

/** Returns a function that takes the first unused candidate with a given signature. */
function createPool<Candidate>(
  candidates: Candidate[],
  getSignature: (candidate: Candidate) => string,
): (signature: string) => Candidate | undefined {
  const stacks = new Map<string, Candidate[]>();
  for (const candidate of candidates.toReversed()) {
    const signature = getSignature(candidate);
    const stack = stacks.get(signature) ?? [];
    stack.push(candidate);
    stacks.set(signature, stack);
  }
  return (signature) => stacks.get(signature)?.pop();
}

const getTypeSignature = (value: unknown): string =>
  Array.isArray(value) ? "array" : typeof value;

/** Returns equal strings for values in which `findFirstDifference` finds no difference. */
function getContentSignature(value: unknown, map?: NameMap): string {
  if (Array.isArray(value)) return `[${value.map((item) => getContentSignature(item)).join()}]`;
  if (!isObject(value)) return JSON.stringify(value) ?? "";
  const members = Object.entries(value).map(
    ([key, child]) =>
      `${JSON.stringify(key)}:${getContentSignature(child, getChildNameMap(key, map))}`,
  );
  return `{${(map === "properties" ? members : members.sort()).join()}}`;
}
