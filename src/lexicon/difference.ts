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
  return allDifferences(left, right, 1)[0];
}

export function allDifferences(left: unknown, right: unknown, most = Infinity): Difference[] {
  const found: Difference[] = [];
  differ(left, right, [], undefined, (difference) => found.push(difference) >= most);
  return found;
}

/** An object whose keys are names that the author chose. */
export type NameMap = "defs" | "properties" | undefined;

/** Inside a map of names, "properties" is just a name. */
export function nameMapAt(key: string, holder: NameMap): NameMap {
  return !holder && (key === "defs" || key === "properties") ? key : undefined;
}

/** @param report Returns whether that was enough, as this then does. */
function differ(
  a: unknown,
  b: unknown,
  path: JsonPath,
  map: NameMap,
  report: (difference: Difference) => boolean,
): boolean {
  if (Array.isArray(a) && Array.isArray(b) && a.length === b.length)
    return a.some((item, index) => differ(item, b[index], [...path, index], undefined, report));
  if (!isObject(a) || !isObject(b)) return a !== b && report({ path, left: a, right: b });

  const [aKeys, bKeys] = [Object.keys(a), Object.keys(b)];
  for (const key of new Set([...aKeys, ...bKeys])) {
    if (differ(valueAt(a, key), valueAt(b, key), [...path, key], nameMapAt(key, map), report))
      return true;
  }
  if (map !== "properties") return false;
  const [left, right] = [
    aKeys.filter((key) => Object.hasOwn(b, key)),
    bKeys.filter((key) => Object.hasOwn(a, key)),
  ];
  return (
    left.some((key, index) => key !== right[index]) && report({ path, left, right, isOrder: true })
  );
}

/** `defs.main.key: the file has "tid", and the source gives "any"` */
export function describeDifference(difference: Difference, left: string, right: string): string {
  const what = difference.isOrder ? "the order " : "";
  const place = formatPath(difference.path) || "the top";
  return `${place}: ${left} ${what}${show(difference.left)}, and ${right} ${show(difference.right)}`;
}
