import { isObject, valueAt, valueAtPath } from "../../common/json.js";
import { getChildNameMap, type NameMap } from "../json-diff.js";

const LEADING_KEYS = [
  "$type",
  "lexicon",
  "id",
  "revision",
  "type",
  "name",
  "description",
  "key",
  "encoding",
  "required",
  "nullable",
];
const LEADING_NAMES = { defs: ["main"], properties: [] };

/**
 * A PDS sorts keys by length. This restores the order of an earlier copy, and otherwise uses the
 * conventional order.
 */
export function sortKeysReadably(value: unknown, earlier: unknown, map?: NameMap): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value))
    return value.map((item, index) => sortKeysReadably(item, valueAtPath(earlier, [index])));
  const order = [
    ...Object.keys(isObject(earlier) ? earlier : {}),
    ...(map ? LEADING_NAMES[map] : LEADING_KEYS),
    ...Object.keys(value).sort(),
  ];
  const keys = [...new Set(order)].filter((key) => Object.hasOwn(value, key));
  return Object.fromEntries(
    keys.map((key) => [
      key,
      sortKeysReadably(valueAt(value, key), valueAtPath(earlier, [key]), getChildNameMap(key, map)),
    ]),
  );
}
