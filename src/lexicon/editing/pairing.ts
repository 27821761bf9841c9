import { isObject, valueAt } from "../../common/json.js";
import { nameMapAt, type NameMap } from "../difference.js";

/** The old key that each new one continues: itself, or one that is gone, which it then renames. */
export function pairKeys(before: object, after: object): Map<string, string> {
  const gone = new Set(Object.keys(before).filter((key) => !Object.hasOwn(after, key)));
  const pairs = new Map<string, string>();
  const added: string[] = [];
  for (const key of Object.keys(after)) {
    if (Object.hasOwn(before, key)) pairs.set(key, key);
    else added.push(key);
  }
  for (const likenessOf of gone.size > 0 && added.length > 0 ? [contentOf, kindOf] : []) {
    const take = takerOf([...gone], (key) => likenessOf(valueAt(before, key)));
    for (const key of added.filter((each) => !pairs.has(each))) {
      const old = take(likenessOf(valueAt(after, key)));
      if (old !== undefined && gone.delete(old)) pairs.set(key, old);
    }
  }
  return pairs;
}

/** The index of the old item that each new one continues: an equal one, or else the next that is gone. */
export function pairItems(before: unknown[], after: unknown[]): (number | undefined)[] {
  const take = takerOf([...before.keys()], (index) => contentOf(before[index]));
  const equal = after.map((item) => take(contentOf(item)));
  const taken = new Set(equal);
  const gone = [...before.keys()].filter((index) => !taken.has(index)).reverse();
  return equal.map((index) => index ?? gone.pop());
}

/** Gives out each candidate once, in their order, to whoever asks for its likeness. */
function takerOf<Candidate>(
  candidates: Candidate[],
  likenessOf: (candidate: Candidate) => string,
): (likeness: string) => Candidate | undefined {
  const stacks = new Map<string, Candidate[]>();
  for (const candidate of candidates.toReversed()) {
    const likeness = likenessOf(candidate);
    const stack = stacks.get(likeness) ?? [];
    stack.push(candidate);
    stacks.set(likeness, stack);
  }
  return (likeness) => stacks.get(likeness)?.pop();
}

const kindOf = (value: unknown): string => (Array.isArray(value) ? "array" : typeof value);

/** The same for values that have no `firstDifference`. */
function contentOf(value: unknown, map?: NameMap): string {
  if (Array.isArray(value)) return `[${value.map((item) => contentOf(item)).join()}]`;
  if (!isObject(value)) return JSON.stringify(value) ?? "";
  const members = Object.entries(value).map(
    ([key, child]) => `${JSON.stringify(key)}:${contentOf(child, nameMapAt(key, map))}`,
  );
  return `{${(map === "properties" ? members : members.sort()).join()}}`;
}
