import { formatPath, isObject, show, valueAt, type JsonPath } from "../common/json.js";

export interface Difference {
  path: JsonPath;
  left: unknown;
  right: unknown;
  /** The two sides are lists of the same property names, in another order. */
  isOrder?: true;
}

/**
 * The first place where two documents differ. Key order counts only inside `properties`, where
 * it decides the order of fields in generated code.
 */
export function firstDifference(left: unknown, right: unknown): Difference | undefined {
  return differ(left, right, [], undefined);
}

/** An object whose keys are names that the author chose. */
export type NameMap = "defs" | "properties" | undefined;

/** Inside a map of names, "properties" is just a name. */
export function nameMapAt(key: string, holder: NameMap): NameMap {
  return !holder && (key === "defs" || key === "properties") ? key : undefined;
}

function differ(a: unknown, b: unknown, path: JsonPath, map: NameMap): Difference | undefined {
  if (Array.isArray(a) && Array.isArray(b) && a.length === b.length) {
    for (const [index, item] of a.entries()) {
      const found = differ(item, b[index], [...path, index], undefined);
      if (found) return found;
    }
    return undefined;
  }
  if (!isObject(a) || !isObject(b)) return a === b ? undefined : { path, left: a, right: b };

  const [aKeys, bKeys] = [Object.keys(a), Object.keys(b)];
  for (const key of new Set([...aKeys, ...bKeys])) {
    const found = differ(valueAt(a, key), valueAt(b, key), [...path, key], nameMapAt(key, map));
    if (found) return found;
  }
  const isReordered = map === "properties" && aKeys.some((key, index) => key !== bKeys[index]);
  return isReordered ? { path, left: aKeys, right: bKeys, isOrder: true } : undefined;
}

/** `defs.main.key: the file has "tid", and the source gives "any"` */
export function describeDifference(difference: Difference, left: string, right: string): string {
  const what = difference.isOrder ? "the order " : "";
  const place = formatPath(difference.path) || "the top";
  return `${place}: ${left} ${what}${show(difference.left)}, and ${right} ${show(difference.right)}`;
}
