export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };
export type JsonPath = readonly (string | number)[];

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Reads a key that users chose, so that `constructor` finds nothing. */
export function own<T>(map: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(map, key) ? map[key] : undefined;
}

export function valueAt(node: object, key: string | number): unknown {
  return own(node as Record<string, unknown>, String(key));
}

/** Writes a key that users chose, so that `__proto__` is a key like any other. */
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

/** `defs.main.properties["odd name"].refs[0]` */
export function formatPath(path: JsonPath): string {
  const steps = path.map((step) =>
    typeof step === "string" && /^[A-Za-z_$][\w$]*$/.test(step)
      ? `.${step}`
      : `[${JSON.stringify(step)}]`,
  );
  return steps.join("").replace(/^\./, "");
}

/** A value as it is quoted in a message: one line, of bounded length. */
export function show(value: unknown): string {
  if (value === undefined) return "nothing";
  const text = JSON.stringify(value);
  return text.length > 100 ? `${text.slice(0, 99)}…` : text;
}

export function serialize(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** The object under a key of something that may be anything. */
export function objectAt(node: unknown, key: string): Record<string, unknown> | undefined {
  const value = isObject(node) ? own(node, key) : undefined;
  return isObject(value) ? value : undefined;
}

/** Whatever the order of their keys, which a PDS does not keep. */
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

export function isWithin(path: JsonPath, outer: JsonPath): boolean {
  return outer.length <= path.length && outer.every((step, index) => step === path[index]);
}

/** The same for JSON texts that only a formatter tells apart. Other text stays as it is. */
export function withoutLayout(text: string): string {
  try {
    return JSON.stringify(JSON.parse(text));
  } catch {
    return text;
  }
}
