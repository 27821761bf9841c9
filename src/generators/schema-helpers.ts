import type { LexiconIndex } from "../lexicon/lexicon-index.js";
import { isNullable, isRequired } from "../lexicon/required-and-nullable.js";
import type { Def, Field, ObjectSchema, Params, UnionSchema } from "../lexicon/types.js";

/** A field of an object, with what the code and SQL generators need to know about it. */
export interface ObjectField {
  key: string;
  schema: Field;
  /** Whether data must contain the field. This is false for a required field with a default. */
  isRequired: boolean;
  isNullable: boolean;
}

/** @param isDef Leaves out a declared `$type` field, since a def's `$type` is always its ref. */
export function getObjectFields(
  index: LexiconIndex,
  object: ObjectSchema | Params,
  nsid: string,
  isDef: boolean,
): ObjectField[] {
  return Object.entries(object.properties)
    .filter(([key]) => !isDef || key !== "$type")
    .map(([key, schema]) => ({
      key,
      schema,
      isRequired: index.mustBePresent(object, key, nsid),
      isNullable: isNullable(object, key),
    }));
}

/** Whether a def's data always includes `$type`, even outside a union. */
export function isAlwaysTagged(def: Def): boolean {
  return def.type === "record" || (def.type === "object" && isRequired(def, "$type"));
}

/** True for an open union, and for a closed union with a ref that cannot be resolved. */
export function acceptsUnlistedMembers(
  index: LexiconIndex,
  union: UnionSchema,
  nsid: string,
): boolean {
  return !union.closed || union.refs.some((ref) => !index.resolve(ref, nsid));
}
