import { isObject, setKey } from "../common/json.js";
import { toCanonicalRef } from "./refs.js";
import type { LexiconDocument } from "./types.js";
import { definesKey, listPlaces, type Place } from "./walk-document.js";

const SAME_AS_ABSENT_WHEN_EMPTY = new Set([
  "description",
  "required",
  "nullable",
  "errors",
  "knownValues",
  "title:lang",
  "detail:lang",
]);

function isEmpty(value: unknown): boolean {
  return (
    value === "" || (typeof value === "object" && value !== null && !Object.keys(value).length)
  );
}

/** Whether a key with this value means the same as leaving the key out. */
export function isSameAsAbsent(place: Place, key: string, value: unknown): boolean {
  if (!definesKey(place, key)) return false;
  if (key === "closed") return value === false;
  if (key !== "parameters") return SAME_AS_ABSENT_WHEN_EMPTY.has(key) && isEmpty(value);
  return (
    isObject(value) &&
    Object.entries(value).every(([childKey, child]) =>
      childKey === "type"
        ? child === "params"
        : /^(properties|required|description)$/.test(childKey) && isEmpty(child),
    )
  );
}

/** Returns a copy in canonical form: full refs, sorted sets and no empty keys. */
export function normalize(original: LexiconDocument): LexiconDocument {
  const document = structuredClone(original);
  const canonical = (ref: string): string => toCanonicalRef(ref, document.id);
  for (const place of listPlaces(document)) {
    for (const [key, value] of Object.entries(place.node)) {
      if (isSameAsAbsent(place, key, value)) Reflect.deleteProperty(place.node, key);
      else if ((key === "required" || key === "nullable") && definesKey(place, key)) {
        setKey(place.node, key, [...new Set(value as string[])].sort());
      }
    }
    if (place.kind === "ref") place.node.ref = canonical(place.node.ref);
    if (place.kind === "union") place.node.refs = [...new Set(place.node.refs.map(canonical))];
  }
  return document;
}
