import { own, show } from "../common/json.js";
import { nearMiss } from "../common/near-miss.js";
import { isStringFormat, STRING_FORMATS } from "./formats.js";
import metaSchema from "./lexicon.schema.json" with { type: "json" };
import type { FutureDef } from "./types.js";

const { mainDef, field } = metaSchema.definitions;
const TYPES = new Set([
  ...mainDef.properties.type.enum,
  ...field.properties.type.enum,
  "params",
  "permission",
]);

/** Types from other schema languages, which are mistakes and no part of Lexicon's future. */
const FOREIGN_TYPES: [names: RegExp, remedy: string][] = [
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
  return !TYPES.has(def.type);
}

/** What to write in place of a type that is a mistake. */
export function remedyForType(name: string): string | undefined {
  if (TYPES.has(name)) return undefined;
  if (isStringFormat(name)) return `Write "string", with "format": ${show(name)}.`;
  const meant = nearMiss(name, TYPES);
  return (
    FOREIGN_TYPES.find(([names]) => names.test(name.toLowerCase()))?.[1] ??
    (meant && `Did you mean ${show(meant)}?`)
  );
}

export function remedyForFormat(name: string): string | undefined {
  const meant =
    nearMiss(name, STRING_FORMATS) ?? own({ rkey: "record-key", lang: "language" }, name);
  return meant && `Did you mean ${show(meant)}?`;
}

/** Whether a def's type or a string's format that we do not know may be a new one, and no slip. */
export function mayBeNew(key: "type" | "format", name: unknown): boolean {
  if (typeof name !== "string" || !/^[a-z][a-z0-9-]*$/i.test(name)) return false;
  return key === "type" ? !TYPES.has(name) && !remedyForType(name) : !remedyForFormat(name);
}
