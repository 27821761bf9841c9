import { isLanguageCode } from "@atcute/lexicons/syntax";
import { getOwn, quoteValue, valueAt } from "../../common/json.js";
import { FORMATS } from "../../lexicon/string-formats.js";
import type { Field, StringSchema, ValueSchema } from "../../lexicon/types.js";
import { findConstraintError } from "../../lexicon/value-constraints.js";
import { isValuePlace, type Place } from "../../lexicon/walk-document.js";
import type { Rule, RuleContext } from "./rule.js";

type Range = readonly [min: string, max: string];

const LENGTH: Range = ["minLength", "maxLength"];
const RANGES: Record<Field["type"], Range[]> = {
  // A grapheme takes at least one byte, so those two limits can contradict each other too.
  string: [LENGTH, ["minGraphemes", "maxGraphemes"], ["minGraphemes", "maxLength"]],
  integer: [["minimum", "maximum"]],
  bytes: [LENGTH],
  array: [LENGTH],
  boolean: [],
  "cid-link": [],
  blob: [],
  object: [],
  ref: [],
  union: [],
  unknown: [],
};

export const checkValueConstraints: Rule = (place, context) => {
  for (const range of getOwn(RANGES, place.kind) ?? []) {
    if (!(range[0] in place.node)) continue;
    const [minKey, maxKey] = range;
    const min = valueAt(place.node, minKey);
    const max = valueAt(place.node, maxKey);
    if (typeof min === "number" && typeof max === "number" && min > max) {
      const message = `No value fits: ${minKey} is ${min} but ${maxKey} is ${max}. Change one of them.`;
      context.report(place, minKey, "contradictory-limits", message);
    }
  }
  if (place.kind === "string") {
    checkKnownValues(place, place.node, context);
    checkFormatLength(place, place.node, context);
  }
  if (isValuePlace(place)) {
    checkFixedValues(place, place.node, context);
    checkEnum(place, place.node, context);
  }
  if (place.kind === "blob" && place.node.accept?.length === 0) {
    const message =
      "With an empty accept, @atproto/lex rejects every blob. Leave it out to accept any type.";
    context.report(place, "accept", "conflicting-keys", message);
  }
  if (place.kind === "blob" && place.node.maxSize === 0) {
    const message = "A maxSize of 0 accepts only an empty blob. Leave it out for no limit.";
    context.report(place, "maxSize", "conflicting-keys", message);
  }
};

function getEnum(schema: ValueSchema): readonly unknown[] | undefined {
  return schema.type === "boolean" ? undefined : schema.enum;
}

function checkFixedValues(place: Place, schema: ValueSchema, context: RuleContext): void {
  for (const key of ["default", "const"] as const) {
    const value = schema[key];
    if (value === undefined) continue;
    const reason =
      getEnum(schema)?.includes(value) === false
        ? "is not in the enum"
        : findConstraintError(schema, value);
    if (reason) {
      const noun = key === "const" ? "constant" : "default";
      const message = `The ${noun} ${quoteValue(value)} ${reason}, so its own schema rejects it. Change the value or the schema.`;
      context.report(
        place,
        key,
        isAcceptedBySomeSdks(schema, value) ? "unusable-value" : "invalid-value",
        message,
      );
    }
  }
  if (schema.default !== undefined && schema.const !== undefined) {
    const message = "The specification forbids a default beside a constant. Keep one of them.";
    context.report(place, "default", "conflicting-keys", message);
  }
}

/** Some SDKs accept a language tag such as "EN", so it must not stop a build. */
function isAcceptedBySomeSdks(schema: ValueSchema, value: unknown): boolean {
  const isTag = schema.type === "string" && schema.format === "language" && isLanguageCode(value);
  return (
    isTag &&
    !findConstraintError({ ...schema, format: undefined }, value) &&
    (schema.enum?.includes(value) ?? true)
  );
}

function checkFormatLength(place: Place, schema: StringSchema, context: RuleContext): void {
  if (schema.format === undefined) return;
  const [min, max] = getOwn(FORMATS, schema.format)?.lengths ?? [];
  if (min === undefined || max === undefined) return;
  for (const key of ["minLength", "maxLength", "minGraphemes", "maxGraphemes"] as const) {
    const limit = schema[key];
    const isMaximum = key.startsWith("max");
    if (limit === undefined || (isMaximum ? limit >= min : limit <= max)) continue;
    const bound = isMaximum ? `at least ${min}` : `at most ${max}`;
    const message = `No value fits: ${key} is ${limit}, and the format ${schema.format} takes ${bound} characters. Remove the limit.`;
    context.report(place, key, "unusable-value", message);
  }
}

function checkEnum(place: Place, schema: ValueSchema, context: RuleContext): void {
  const values = getEnum(schema);
  if (values && schema.const !== undefined) {
    const message =
      "A constant leaves an enum nothing to say, and atcute refuses the pair. Keep one of them.";
    context.report(place, "const", "unusable-value", message);
  }
  if (values?.length === 0) {
    const message = "An empty enum accepts nothing. Add a value.";
    context.report(place, "enum", "contradictory-limits", message);
  }
  for (const value of values ?? []) {
    const reason = findConstraintError(schema, value);
    if (reason) {
      const message = `The enum value ${quoteValue(value)} ${reason}, so lex build fails. Change the value or the limit.`;
      context.report(place, "enum", "unusable-value", message);
    }
  }
}

function checkKnownValues(place: Place, schema: StringSchema, context: RuleContext): void {
  if (schema.enum && schema.knownValues?.length) {
    const message = "Known values say nothing beside an enum, which is closed. Keep one of them.";
    context.report(place, "knownValues", "conflicting-keys", message);
  }
  for (const value of schema.knownValues ?? []) {
    const reason = findConstraintError(schema, value);
    if (reason) {
      const message = `The known value ${quoteValue(value)} ${reason}, so every validator rejects it. Change the value or the limit.`;
      context.report(place, "knownValues", "unusable-value", message);
    }
  }
}
