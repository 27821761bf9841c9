export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };
export type JsonPath = readonly (string | number)[];

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Reads an own property, so that a user's key such as `constructor` finds nothing inherited. */
export function getOwn<T>(map: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(map, key) ? map[key] : undefined;
}

export function valueAt(node: object, key: string | number): unknown {
  return getOwn(node as Record<string, unknown>, String(key));
}

/** Sets an own property, treating `__proto__` as an ordinary key. */
export function setKey(node: object, key: string, value: unknown): void {
  if (key !== "__proto__") (node as Record<string, unknown>)[key] = value;
  else
    Object.defineProperty(node, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
}

/** Formats a path as in `defs.main.properties["odd name"].refs[0]`. */
export function formatPath(path: JsonPath): string {
  const steps = path.map((step) =>
    typeof step === "string" && /^[A-Za-z_$][\w$]*$/.test(step)
      ? `.${step}`
      : `[${JSON.stringify(step)}]`,
  );
  return steps.join("").replace(/^\./, "");
}

/** Formats a value for a message: JSON on one line, cut to 100 characters. */
export function quoteValue(value: unknown): string {
  if (value === undefined) return "nothing";
  const text = JSON.stringify(value);
  return text.length > 100 ? `${text.slice(0, 99)}…` : text;
}

export function serialize(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** Returns `node[key]` if both it and `node` are objects. */
export function objectAt(node: unknown, key: string): Record<string, unknown> | undefined {
  const value = isObject(node) ? getOwn(node, key) : undefined;
  return isObject(value) ? value : undefined;
}

/** Compares deeply and ignores key order, which a PDS does not keep. */
export function isSameJson(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  const keys = Object.keys(a);
  return (
    Array.isArray(a) === Array.isArray(b) &&
    keys.length === Object.keys(b).length &&
    keys.every((key) => isSameJson(valueAt(a, key), valueAt(b, key)))
  );
}

export function valueAtPath(root: unknown, path: JsonPath): unknown {
  return path.reduce<unknown>(
    (node, step) => (typeof node === "object" && node ? valueAt(node, step) : undefined),
    root,
  );
}

/** Whether `path` starts with `prefix`. */
export function isPathWithin(path: JsonPath, prefix: JsonPath): boolean {
  return prefix.length <= path.length && prefix.every((step, index) => step === path[index]);
}

/** Strips the formatting from JSON text. Text that is not JSON is returned unchanged. */
export function minifyJson(text: string): string {
  try {
    return JSON.stringify(JSON.parse(text));
  } catch {
    return text;
  }
}
