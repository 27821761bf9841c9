import { isNsid, parseRef } from "./refs.js";

/**
 * The lexicons that some JSON names, in refs, permissions, tokens or anywhere else. It need not be
 * well-shaped, and prose does not count.
 */
export function lexiconsNamedIn(value: unknown, found = new Set<string>()): Set<string> {
  if (typeof value === "string") {
    const { nsid } = parseRef(value, "");
    if (isNsid(nsid)) found.add(nsid);
  } else if (typeof value === "object" && value !== null) {
    for (const child of Object.values(value)) lexiconsNamedIn(child, found);
  }
  return found;
}
