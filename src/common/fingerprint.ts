import { isObject } from "./json.js";

/** Eight hex digits that change when the value does, whatever the order of its keys. */
export function fingerprintOf(value: unknown): string {
  const sorted = (_key: string, each: unknown): unknown =>
    isObject(each) ? Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1)) : each;
  let hash = 0x811c9dc5;
  for (const char of JSON.stringify(value ?? null, sorted))
    hash = Math.imul(hash ^ (char.codePointAt(0) ?? 0), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}
