import { isObject } from "./json.js";

/** Hashes a JSON value to eight hex digits (FNV-1a), ignoring the order of its keys. */
export function computeFingerprint(value: unknown): string {
  const sortKeys = (_key: string, child: unknown): unknown =>
    isObject(child) ? Object.entries(child).sort(([a], [b]) => (a < b ? -1 : 1)) : child;
  let hash = 0x811c9dc5;
  for (const char of JSON.stringify(value ?? null, sortKeys))
    hash = Math.imul(hash ^ (char.codePointAt(0) ?? 0), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}
