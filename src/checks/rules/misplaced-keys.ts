import { getOwn, quoteValue } from "../../common/json.js";
import { findClosestName } from "../../common/spelling-suggestions.js";
import {
  definesKey,
  getDefinedKeys,
  isParameter,
  type KnownKind,
  type Place,
} from "../../lexicon/walk-document.js";
import type { Rule, RuleContext } from "./rule.js";

/** Whether a message may name this kind as the right place for a key. Messages keep this order. */
const IS_SUGGESTED_KIND: Record<KnownKind, boolean> = {
  string: true,
  integer: true,
  boolean: true,
  bytes: true,
  array: true,
  blob: true,
  object: true,
  params: true,
  ref: true,
  union: true,
  record: true,
  query: true,
  procedure: true,
  subscription: true,
  "permission-set": true,
  body: true,
  error: true,
  document: true,
  "cid-link": false,
  unknown: false,
  token: false,
  message: false,
  permission: false,
};
const SUGGESTED_KINDS = (Object.keys(IS_SUGGESTED_KIND) as KnownKind[]).filter(
  (kind) => IS_SUGGESTED_KIND[kind],
);

/** For each key from other schema languages, the Lexicon keys that it may mean. */
const SYNONYMS: Record<string, string[]> = {
  maxItems: ["maxLength"],
  minItems: ["minLength"],
  maxBytes: ["maxLength", "maxSize"],
  minBytes: ["minLength"],
  maxLength: ["maxSize", "maximum"],
  minLength: ["minimum"],
  maxSize: ["maxLength"],
  maximum: ["maxLength"],
  minimum: ["minLength"],
  max: ["maximum", "maxLength", "maxSize"],
  min: ["minimum", "minLength"],
  maxValue: ["maximum"],
  minValue: ["minimum"],
  exclusiveMaximum: ["maximum"],
  exclusiveMinimum: ["minimum"],
  ref: ["format", "refs"],
  refs: ["ref"],
  params: ["parameters"],
  values: ["knownValues", "enum"],
  mimeTypes: ["accept"],
  mimeType: ["accept", "encoding"],
  desc: ["description"],
  body: ["input", "output"],
  request: ["input"],
  response: ["output"],
  output: ["message"],
  defaultValue: ["default"],
};

/** Parsers ignore a key that they do not know, so a limit in the wrong place limits nothing. */
export const checkMisplacedKeys: Rule = (place, context) => {
  if (place.kind === "future" || place.kind === "permission") return;
  const defined = getDefinedKeys(place.kind);
  for (const key of Object.keys(place.node)) {
    if (Object.hasOwn(defined, key) || /^(x-|[$_])/.test(key)) continue;
    const advice =
      suggestByContext(place, key, context) ?? suggestByName(key, Object.keys(defined));
    if (!advice) continue;
    context.report(
      place,
      key,
      "misplaced-key",
      `${quoteValue(key)} means nothing here, so every SDK ignores it. ${advice}`,
    );
  }
};

function suggestByContext(place: Place, key: string, { wording }: RuleContext): string | undefined {
  const isField = place.slot === "properties";
  if (isField && key === "required") {
    return wording("Mark the field @required.", 'List the field in its object\'s "required".');
  }
  if (key === "nullable" && (place.kind === "params" || isParameter(place)))
    return "A parameter cannot be null.";
  if (isField && key === "nullable") {
    return wording(
      "Add `| null` to the field's type.",
      'List the field in its object\'s "nullable".',
    );
  }
  if (isField && key === "optional") return "A field is optional unless it is required.";
  const isWrapper = place.kind === "record" || place.kind === "body";
  if (isWrapper && /^(required|nullable|properties)$/.test(key)) {
    const inner = place.kind === "record" ? "record" : "schema";
    return wording("Say it on the fields.", `Move it into ${quoteValue(inner)}.`);
  }
  if (
    place.kind === "array" &&
    definesKey({ kind: place.node.items.type, node: place.node.items } as Place, key)
  ) {
    return wording("Say it on a scalar for the items.", 'Move it into "items".');
  }
  const isConstraint = /^(min|max)|^(default|const|enum|knownValues|format)$/.test(key);
  return place.kind === "ref" && isConstraint
    ? "Say it on the def that is referred to, or write that type out here."
    : undefined;
}

function suggestByName(key: string, defined: string[]): string | undefined {
  const kindsWithKey = SUGGESTED_KINDS.filter((kind) => Object.hasOwn(getDefinedKeys(kind), key));
  const synonyms =
    getOwn(SYNONYMS, key) ?? getOwn(SYNONYMS, findClosestName(key, Object.keys(SYNONYMS)) ?? "");
  const closest =
    (kindsWithKey.length ? undefined : findClosestName(key, defined)) ??
    synonyms?.find((each) => defined.includes(each));
  if (closest) return `Did you mean ${quoteValue(closest)}?`;
  return kindsWithKey.length
    ? `It belongs on: ${kindsWithKey.join(", ")}. Move it, or remove it.`
    : undefined;
}
