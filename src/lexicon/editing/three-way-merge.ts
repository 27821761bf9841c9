import { isObject, isSameJson, setKey, valueAt } from "../../common/json.js";
import { findFirstDifference, getChildNameMap, type NameMap } from "../json-diff.js";

/** Applies the changes from `base` to `theirs` to `ours`. On a conflict, theirs wins. */
export function mergeChanges(
  base: unknown,
  ours: unknown,
  theirs: unknown,
  map?: NameMap,
): unknown {
  const isSameKind =
    isObject(base) &&
    isObject(ours) &&
    isObject(theirs) &&
    (map || (base.type === ours.type && ours.type === theirs.type));
  if (isSameKind) return mergeObjects(base, ours, theirs, map);
  if (!findFirstDifference(base, theirs)) return ours;
  const isList = (value: unknown): value is unknown[] | undefined =>
    value === undefined || Array.isArray(value);
  if (isSameJson(base, ours) || !isList(base) || !isList(ours) || !isList(theirs)) return theirs;
  const items = mergeLists(base ?? [], ours ?? [], theirs ?? []);
  return items.length === 0 && !(ours && theirs) ? undefined : items;
}

function mergeObjects(base: object, ours: object, theirs: object, map: NameMap): object {
  const merged = {};
  for (const key of mergeKeyOrders(Object.keys(base), Object.keys(ours), Object.keys(theirs))) {
    const value = mergeChanges(
      valueAt(base, key),
      valueAt(ours, key),
      valueAt(theirs, key),
      getChildNameMap(key, map),
    );
    if (value !== undefined) setKey(merged, key, value);
  }
  return merged;
}

/** Matches a method's errors by name, and other items by value. */
function mergeLists(...versions: [base: unknown[], ours: unknown[], theirs: unknown[]]): unknown[] {
  const getItemKey = (item: unknown): string =>
    JSON.stringify(isObject(item) ? (item.name ?? Object.entries(item).sort()) : item);
  // The prefix stops JavaScript from reordering keys that look like numbers.
  const [base, ours, theirs] = versions.map((items) =>
    Object.fromEntries(items.map((item) => [`=${getItemKey(item)}`, item])),
  );
  // As in "defs", the keys are arbitrary names and not Lexicon keywords.
  return Object.values(mergeObjects(base ?? {}, ours ?? {}, theirs ?? {}, "defs"));
}

/**
 * Returns the keys of both sides, in our order unless they reordered theirs. A key that only the
 * other side has stays after its neighbour.
 */
function mergeKeyOrders(base: string[], ours: string[], theirs: string[]): string[] {
  const getSharedOrder = (keys: string[], others: string[]): string => {
    const shared = new Set(others);
    return JSON.stringify(keys.filter((key) => shared.has(key)));
  };
  const [leading, other] =
    getSharedOrder(base, theirs) === getSharedOrder(theirs, base) ? [ours, theirs] : [theirs, ours];
  const followers = new Map<string | undefined, string[]>(
    [undefined, ...leading].map((key) => [key, []]),
  );
  let previous: string | undefined;
  for (const key of other) {
    if (followers.has(key)) previous = key;
    else followers.get(previous)?.push(key);
  }
  return [...followers].flatMap(([key, after]) => (key === undefined ? after : [key, ...after]));
}
