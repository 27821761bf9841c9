import { isObject, setKey, valueAt } from "../../common/json.js";
import { firstDifference } from "../difference.js";
import { meansNothing } from "../normalize.js";
import { canonicalRef } from "../refs.js";
import type { LexiconDocument } from "../types.js";
import { definesKey, placesOf, type Place } from "../walk.js";
import { pairItems, pairKeys } from "./pairing.js";

/**
 * A document as an earlier version would spell it. Wherever the two mean the same, the earlier
 * spelling stays, so the result equals `earlier` exactly when nothing of meaning has changed.
 */
export function respell(document: LexiconDocument, earlier: unknown): unknown {
  const places = new Map<unknown, Place>(placesOf(document).map((place) => [place.node, place]));

  const visit = (value: unknown, old: unknown): unknown => {
    if (Array.isArray(value) && Array.isArray(old)) {
      const isAligned = value.length === old.length;
      const pairs = isAligned ? [...old.keys()] : pairItems(old, value);
      return value.map((item, index) => visit(item, old[pairs[index] ?? -1]));
    }
    if (!isObject(value) || !isObject(old)) return value;
    const place = places.get(value);
    const pairs = pairKeys(old, value);
    const result = {};
    for (const [key, child] of Object.entries(value)) {
      const oldChild = valueAt(old, pairs.get(key) ?? key);
      setKey(result, key, (place && respellKey(place, key, old)) ?? visit(child, oldChild));
    }
    if (place && old.type === value.type) keepEmptyKeys(place, old, result);
    return result;
  };
  return visit(document, earlier);
}

const isTexts = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((each) => typeof each === "string");

/** Undefined for a key that has only one spelling. */
function respellKey(place: Place, key: string, old: object): unknown {
  if (!definesKey(place, key)) return undefined;
  const [value, was] = [valueAt(place.node, key), valueAt(old, key)];
  const full = (ref: string): string => canonicalRef(ref, place.document.id);

  if (key === "ref" && typeof value === "string" && typeof was === "string") {
    return full(was) === full(value) ? was : value;
  }
  if (!isTexts(value) || !isTexts(was)) return undefined;
  if (key === "required" || key === "nullable") return inEarlierOrder(value, was);
  if (key !== "refs") return undefined;
  const meaning = (refs: string[]): string[] => [...new Set(refs.map(full))];
  if (!firstDifference(meaning(value), meaning(was))) return was;
  const spellings = new Map(was.toReversed().map((ref) => [full(ref), ref]));
  return value.map((ref) => spellings.get(full(ref)) ?? ref);
}

/** A new name takes the place of one that is gone, or else goes last. */
function inEarlierOrder(names: string[], earlier: string[]): string[] {
  const [now, before] = [new Set(names), new Set(earlier)];
  const added = names.filter((name) => !before.has(name)).reverse();
  const kept = earlier.flatMap((name) => (now.has(name) ? name : (added.pop() ?? [])));
  return [...kept, ...added.reverse()];
}

function keepEmptyKeys(place: Place, old: object, result: object): void {
  for (const key of new Set([...Object.keys(old), ...Object.keys(result)])) {
    const isEmptyIn = (node: object): boolean =>
      !Object.hasOwn(node, key) || meansNothing(place, key, valueAt(node, key));
    if (!isEmptyIn(old) || !isEmptyIn(result)) continue;
    if (Object.hasOwn(old, key)) setKey(result, key, valueAt(old, key));
    else Reflect.deleteProperty(result, key);
  }
}
