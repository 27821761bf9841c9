import type { LexiconIndex } from "../lexicon/lexicon-index.js";
import { isNullable, isRequired } from "../lexicon/presence.js";
import type { Body, Def, Field, ObjectSchema, Params, UnionSchema } from "../lexicon/types.js";

/** A field of an object, as code and tables need to know it. */
export interface ObjectField {
  key: string;
  schema: Field;
  /** It must be present. One with a default need not be. */
  isRequired: boolean;
  isNullable: boolean;
}

/** @param isDef A def's `$type` is its ref, whether or not it is listed as a field. */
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
      mayBeNull: isNullable(object, key),
    }));
}

/** Whether data of a def always says its `$type`, in a union or not. */
export function isAlwaysTagged(def: Def): boolean {
  return def.type === "record" || (def.type === "object" && isRequired(def, "$type"));
}

/** A closed union does too, if one of its members was not found. */
export function acceptsUnlistedMembers(index: LexiconIndex, union: UnionSchema, nsid: string): boolean {
  return !union.closed || union.refs.some((ref) => !index.resolve(ref, nsid));
}

/** Any other body is handled as bytes. */
export const isJsonBody = (body: Body | undefined): boolean =>
  body?.schema !== undefined && /json$/.test(body.encoding);
