import type { ObjectSchema, Params } from "./types.js";

/** Up to this, searching a list is quicker than keeping a set of it. */
const SHORT_LIST = 32;
const sets = new WeakMap<string[], Set<string>>();

/** Each field of an object asks, which for thousands of them would take the square. */
function isListed(names: string[] = [], name: string): boolean {
  if (names.length <= SHORT_LIST) return names.includes(name);
  const set = sets.get(names) ?? new Set(names);
  sets.set(names, set);
  return set.has(name);
}

export function isRequired(schema: ObjectSchema | Params, name: string): boolean {
  return isListed(schema.required, name);
}

export function isNullable(schema: ObjectSchema | Params, name: string): boolean {
  return schema.type === "object" && isListed(schema.nullable, name);
}
