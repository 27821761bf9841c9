import { valueAt } from "../../common/json.js";
import {
  isValueSchema,
  type BlobSchema,
  type Field,
  type ValueSchema,
} from "../../lexicon/types.js";
import { acceptsMime } from "../../lexicon/values.js";
import { definesKey, type Place } from "../../lexicon/walk.js";
import { LOOSENS, TIGHTENS, victims, type Spot } from "./changes.js";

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

/** Compares what two schemas of one type say about their values. */
export function compareConstraints(spot: Spot, before: Field, after: Field): void {
  for (const [key, none] of Object.entries(LIMITS)) {
    if (!definesKey({ kind: before.type, node: before } as Place, key)) continue;
    const [was, is] = [before, after].map((schema) => valueAt(schema, key) as number | undefined);
    if ((was ?? none) === (is ?? none)) continue;
    const isTighter = (is ?? none) > (was ?? none) === key.startsWith("min");
    const message = `The limit is ${isTighter ? "tighter" : "looser"}.`;
    spot.at(key).report(message, was, is, isTighter ? TIGHTENS : LOOSENS);
  }
  if (before.type === "string" && after.type === "string" && before.format !== after.format) {
    const hurts = victims(after.format !== undefined, before.format !== undefined);
    spot.at("format").report("The format changed.", before.format, after.format, hurts);
  }
  if (before.type === "blob" && after.type === "blob") compareAccept(spot, before, after);
  if (isValueSchema(before) && isValueSchema(after)) compareValues(spot, before, after);
}

/** The only values allowed; undefined if there is no such list. */
function allowedBy(schema: ValueSchema): readonly unknown[] | undefined {
  if (schema.const !== undefined) return [schema.const];
  return schema.type === "boolean" ? undefined : schema.enum;
}

function compareValues(spot: Spot, before: ValueSchema, after: ValueSchema): void {
  const [was, is] = [allowedBy(before), allowedBy(after)];
  const exceeds = (some?: readonly unknown[], others?: readonly unknown[]): boolean =>
    others !== undefined && (some?.some((value) => !others.includes(value)) ?? true);
  const hurts = victims(exceeds(was, is), exceeds(is, was));
  if (hurts.length) {
    const key = before.const !== undefined || after.const !== undefined ? "const" : "enum";
    const message = key === "const" ? "The constant changed." : "The enum changed.";
    spot.at(key).report(message, before.const ?? was, after.const ?? is, hurts);
  }
  const known = (schema: ValueSchema): string[] =>
    (schema.type === "string" && schema.knownValues) || [];
  const gone = known(before).filter(
    (value) => !known(after).includes(value) && !is?.includes(value),
  );
  if (gone.length > 0) {
    const message =
      "A known value was removed or renamed. It is still valid, but new readers may not know what it means.";
    spot.at("knownValues").report(message, gone, undefined, []);
  }
  if (before.default !== after.default) {
    const message = "The default changed, so readers of the two versions fill in different values.";
    spot.at("default").report(message, before.default, after.default, []);
  }
}

function compareAccept(spot: Spot, before: BlobSchema, after: BlobSchema): void {
  // An empty list accepts nothing, and no list accepts everything.
  const exceeds = (
    { accept = ["*/*"] }: BlobSchema,
    { accept: other = ["*/*"] }: BlobSchema,
  ): boolean => accept.some((each) => !acceptsMime(other, each));
  const hurts = victims(exceeds(before, after), exceeds(after, before));
  if (hurts.length) {
    spot
      .at("accept")
      .report("The accepted MIME types changed.", before.accept, after.accept, hurts);
  }
}
