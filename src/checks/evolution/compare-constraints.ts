import { valueAt } from "../../common/json.js";
import {
  isValueSchema,
  type BlobSchema,
  type Field,
  type ValueSchema,
} from "../../lexicon/types.js";
import { acceptsMime } from "../../lexicon/value-constraints.js";
import { definesKey, type Place } from "../../lexicon/walk-document.js";
import { getImpacts, LOOSENS, TIGHTENS, type ChangeReporter } from "./changes.js";

/** Each limit, and the value that means the same as having none. */
const LIMITS = {
  minLength: 0,
  minGraphemes: 0,
  minimum: -Infinity,
  maxLength: Infinity,
  maxGraphemes: Infinity,
  maximum: Infinity,
  maxSize: Infinity,
};

/** Compares the constraints of two schemas of the same type. */
export function compareConstraints(reporter: ChangeReporter, before: Field, after: Field): void {
  for (const [key, noLimit] of Object.entries(LIMITS)) {
    if (!definesKey({ kind: before.type, node: before } as Place, key)) continue;
    const [oldValue, newValue] = [before, after].map(
      (schema) => valueAt(schema, key) as number | undefined,
    );
    if ((oldValue ?? noLimit) === (newValue ?? noLimit)) continue;
    const isTighter = (newValue ?? noLimit) > (oldValue ?? noLimit) === key.startsWith("min");
    const message = `The limit is ${isTighter ? "tighter" : "looser"}.`;
    reporter.at(key).report(message, oldValue, newValue, isTighter ? TIGHTENS : LOOSENS);
  }
  if (before.type === "string" && after.type === "string" && before.format !== after.format) {
    const impacts = getImpacts(after.format !== undefined, before.format !== undefined);
    reporter.at("format").report("The format changed.", before.format, after.format, impacts);
  }
  if (before.type === "blob" && after.type === "blob") compareAccept(reporter, before, after);
  if (isValueSchema(before) && isValueSchema(after)) compareValues(reporter, before, after);
}

/** The only values allowed; undefined if there is no such list. */
function getAllowedList(schema: ValueSchema): readonly unknown[] | undefined {
  if (schema.const !== undefined) return [schema.const];
  return schema.type === "boolean" ? undefined : schema.enum;
}

function compareValues(reporter: ChangeReporter, before: ValueSchema, after: ValueSchema): void {
  const oldValue = getAllowedList(before);
  const newValue = getAllowedList(after);
  const allowsMore = (some?: readonly unknown[], others?: readonly unknown[]): boolean =>
    others !== undefined && (some?.some((value) => !others.includes(value)) ?? true);
  const impacts = getImpacts(allowsMore(oldValue, newValue), allowsMore(newValue, oldValue));
  if (impacts.length) {
    const key = before.const !== undefined || after.const !== undefined ? "const" : "enum";
    const message = key === "const" ? "The constant changed." : "The enum changed.";
    reporter.at(key).report(message, before.const ?? oldValue, after.const ?? newValue, impacts);
  }
  const getKnownValues = (schema: ValueSchema): string[] =>
    (schema.type === "string" && schema.knownValues) || [];
  const removed = getKnownValues(before).filter(
    (value) => !getKnownValues(after).includes(value) && !newValue?.includes(value),
  );
  if (removed.length > 0) {
    const message =
      "A known value was removed or renamed. It is still valid, but new readers may not know what it means.";
    reporter.at("knownValues").report(message, removed, undefined, []);
  }
  if (before.default !== after.default) {
    const message = "The default changed, so readers of the two versions fill in different values.";
    reporter.at("default").report(message, before.default, after.default, []);
  }
}

function compareAccept(reporter: ChangeReporter, before: BlobSchema, after: BlobSchema): void {
  // An empty list accepts nothing, and no list accepts everything.
  const allowsMore = (
    { accept = ["*/*"] }: BlobSchema,
    { accept: other = ["*/*"] }: BlobSchema,
  ): boolean => accept.some((each) => !acceptsMime(other, each));
  const impacts = getImpacts(allowsMore(before, after), allowsMore(after, before));
  if (impacts.length) {
    reporter
      .at("accept")
      .report("The accepted MIME types changed.", before.accept, after.accept, impacts);
  }
}
