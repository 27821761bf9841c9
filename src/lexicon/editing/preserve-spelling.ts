import { isObject, setKey, valueAt } from "../../common/json.js";
import { findFirstDifference } from "../json-diff.js";
import { isSameAsAbsent } from "../normalize.js";
import { toCanonicalRef } from "../refs.js";
import type { LexiconDocument } from "../types.js";
import { definesKey, listPlaces, type Place } from "../walk-document.js";
import { pairItems, pairKeys } from "./match-keys-and-items.js";

/**
 * Rewrites a document to use an earlier version's spelling wherever the two mean the same. The
 * result equals `earlier` exactly when the meaning has not changed.
 */
export function preserveSpelling(document: LexiconDocument, earlier: unknown): unknown {
  const places = new Map<unknown, Place>(listPlaces(document).map((place) => [place.node, place]));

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
      setKey(
        result,
        key,
        (place && preserveValueSpelling(place, key, old)) ?? visit(child, oldChild),
      );
    }
    if (place && old.type === value.type) keepEmptyKeys(place, old, result);
    return result;
  };
  return visit(document, earlier);
}

const isStringArray = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((each) => typeof each === "string");

/** Returns undefined for a key whose value has only one spelling. */
function preserveValueSpelling(place: Place, key: string, old: object): unknown {
  if (!definesKey(place, key)) return undefined;
  const value = valueAt(place.node, key);
  const oldValue = valueAt(old, key);
  const toCanonical = (ref: string): string => toCanonicalRef(ref, place.document.id);

  if (key === "ref" && typeof value === "string" && typeof oldValue === "string") {
    return toCanonical(oldValue) === toCanonical(value) ? oldValue : value;
  }
  if (!isStringArray(value) || !isStringArray(oldValue)) return undefined;
  if (key === "required" || key === "nullable") return keepEarlierOrder(value, oldValue);
  if (key !== "refs") return undefined;
  const toCanonicalSet = (refs: string[]): string[] => [...new Set(refs.map(toCanonical))];
  if (!findFirstDifference(toCanonicalSet(value), toCanonicalSet(oldValue))) return oldValue;
  const spellings = new Map(oldValue.toReversed().map((ref) => [toCanonical(ref), ref]));
  return value.map((ref) => spellings.get(toCanonical(ref)) ?? ref);
}

/** Keeps the earlier order. A new name replaces a removed one, or else goes last. */
function keepEarlierOrder(names: string[], earlier: string[]): string[] {
  const current = new Set(names);
  const before = new Set(earlier);
  const added = names.filter((name) => !before.has(name)).reverse();
  const kept = earlier.flatMap((name) => (current.has(name) ? name : (added.pop() ?? [])));
  return [...kept, ...added.reverse()];
}

function keepEmptyKeys(place: Place, old: object, result: object): void {
  for (const key of new Set([...Object.keys(old), ...Object.keys(result)])) {
    const isEmptyIn = (node: object): boolean =>
      !Object.hasOwn(node, key) || isSameAsAbsent(place, key, valueAt(node, key));
    if (!isEmptyIn(old) || !isEmptyIn(result)) continue;
    if (Object.hasOwn(old, key)) setKey(result, key, valueAt(old, key));
    else Reflect.deleteProperty(result, key);
  }
}
