import type { ObjectSchema, Params } from "./types.js";

/** Up to this length, searching a list is faster than caching a set of it. */
const MAX_SHORT_LIST = 32;
const setCache = new WeakMap<string[], Set<string>>();

/** This runs for every field of an object, so a linear search would be quadratic on large ones. */
function isListed(names: string[] = [], name: string): boolean {
  if (names.length <= MAX_SHORT_LIST) return names.includes(name);
  const set = setCache.get(names) ?? new Set(names);
  setCache.set(names, set);
  return set.has(name);
}

export function isRequired(schema: ObjectSchema | Params, name: string): boolean {
  return isListed(schema.required, name);
}

export function isNullable(schema: ObjectSchema | Params, name: string): boolean {
  return schema.type === "object" && isListed(schema.nullable, name);
}
