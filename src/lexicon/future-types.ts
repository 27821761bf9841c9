import { getOwn, quoteValue } from "../common/json.js";
import { findClosestName } from "../common/spelling-suggestions.js";
import metaSchema from "./lexicon.schema.json" with { type: "json" };
import { isStringFormat, STRING_FORMATS } from "./string-formats.js";
import type { FutureDef } from "./types.js";

const { mainDef, field } = metaSchema.definitions;
const KNOWN_TYPES = new Set([
  ...mainDef.properties.type.enum,
  ...field.properties.type.enum,
  "params",
  "permission",
]);

/** Types from other schema languages. They are mistakes, not future Lexicon types. */
const FOREIGN_TYPES: [names: RegExp, suggestion: string][] = [
  [
    /^(float|double|decimal|number|numeric|real)\d*$/,
    "Lexicon has no fractions: use an integer in a smaller unit, or a string.",
  ],
  [/^(u?int\d*|long|bigint)$/, 'Write "integer".'],
  [/^bool$/, 'Write "boolean".'],
  [/^(str|text|enum)$/, 'Write "string", with "enum" or "knownValues" for a list of values.'],
  [/^(date|time|timestamp)$/, 'Write "string", with "format": "datetime".'],
  [/^(map|dict|any|json)$/, 'Write "unknown" for any object.'],
  [/^(list|tuple|set)$/, 'Write "array".'],
  [/^(null|void)$/, 'List the field in its object\'s "nullable".'],
  [/^(image|video|file|binary)$/, 'Write "blob", or "bytes".'],
];

export function isFutureDef(def: { type: string }): def is FutureDef {
  return !KNOWN_TYPES.has(def.type);
}

/** Suggests what to write instead of a mistaken type. */
export function suggestTypeFix(name: string): string | undefined {
  if (KNOWN_TYPES.has(name)) return undefined;
  if (isStringFormat(name)) return `Write "string", with "format": ${quoteValue(name)}.`;
  const closest = findClosestName(name, KNOWN_TYPES);
  return (
    FOREIGN_TYPES.find(([names]) => names.test(name.toLowerCase()))?.[1] ??
    (closest && `Did you mean ${quoteValue(closest)}?`)
  );
}

export function suggestFormatFix(name: string): string | undefined {
  const closest =
    findClosestName(name, STRING_FORMATS) ?? getOwn({ rkey: "record-key", lang: "language" }, name);
  return closest && `Did you mean ${quoteValue(closest)}?`;
}

/** Whether an unknown def type or string format may be a future addition rather than a typo. */
export function isPossibleFutureName(key: "type" | "format", name: unknown): boolean {
  if (typeof name !== "string" || !/^[a-z][a-z0-9-]*$/i.test(name)) return false;
  return key === "type" ? !KNOWN_TYPES.has(name) && !suggestTypeFix(name) : !suggestFormatFix(name);
}
