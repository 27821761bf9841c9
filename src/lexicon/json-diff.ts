import { formatPath, isObject, quoteValue, valueAt, type JsonPath } from "../common/json.js";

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
export function findFirstDifference(left: unknown, right: unknown): Difference | undefined {
  return findDifferences(left, right, 1)[0];
}

export function findDifferences(left: unknown, right: unknown, limit = Infinity): Difference[] {
  const differences: Difference[] = [];
  visitDifferences(
    left,
    right,
    [],
    undefined,
    (difference) => differences.push(difference) >= limit,
  );
  return differences;
}

/** Set for an object whose keys are names that the author chose, rather than Lexicon keywords. */
export type NameMap = "defs" | "properties" | undefined;

/** Whether the child under `key` is a name map. Inside one, "properties" is an ordinary name. */
export function getChildNameMap(key: string, parent: NameMap): NameMap {
  return !parent && (key === "defs" || key === "properties") ? key : undefined;
}

/** Walks both values. Stops, and returns true, as soon as `report` returns true. */
function visitDifferences(
  a: unknown,
  b: unknown,
  path: JsonPath,
  map: NameMap,
  report: (difference: Difference) => boolean,
): boolean {
  if (Array.isArray(a) && Array.isArray(b) && a.length === b.length)
    return a.some((item, index) =>
      visitDifferences(item, b[index], [...path, index], undefined, report),
    );
  if (!isObject(a) || !isObject(b)) return a !== b && report({ path, left: a, right: b });

  const aKeys = Object.keys(a);
  const bKeys = Object.keys(b);
  for (const key of new Set([...aKeys, ...bKeys])) {
    if (
      visitDifferences(
        valueAt(a, key),
        valueAt(b, key),
        [...path, key],
        getChildNameMap(key, map),
        report,
      )
    )
      return true;
  }
  if (map !== "properties") return false;
  const left = aKeys.filter((key) => Object.hasOwn(b, key));
  const right = bKeys.filter((key) => Object.hasOwn(a, key));
  return (
    left.some((key, index) => key !== right[index]) && report({ path, left, right, isOrder: true })
  );
}

/** `defs.main.key: the file has "tid", and the source gives "any"` */
export function describeDifference(difference: Difference, left: string, right: string): string {
  const prefix = difference.isOrder ? "the order " : "";
  const place = formatPath(difference.path) || "the top";
  return `${place}: ${left} ${prefix}${quoteValue(difference.left)}, and ${right} ${quoteValue(difference.right)}`;
}
