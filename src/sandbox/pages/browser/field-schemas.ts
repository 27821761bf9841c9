import { setKey, type Json } from "../../../common/json.js";
import { getValueKind } from "../../../data/check-data-model.js";
import type { SchemaPath } from "../../../data/schema-path.js";
import type { IndexedDef, LexiconIndex } from "../../../lexicon/lexicon-index.js";
import { hasStrongRefShape } from "../../../lexicon/link-descriptions.js";
import { isNullable, isRequired } from "../../../lexicon/required-and-nullable.js";
import {
  getDataSchema,
  type Field,
  type ObjectSchema,
  type Params,
} from "../../../lexicon/types.js";

/** A ref that cannot be resolved is returned unchanged. */
export function followRef(index: LexiconIndex, schemaPath: SchemaPath): SchemaPath {
  const found =
    schemaPath.schema.type === "ref"
      ? index.resolve(schemaPath.schema.ref, schemaPath.nsid)
      : undefined;
  return found ? enterDef(schemaPath, found) : schemaPath;
}

export function enterDef(schemaPath: SchemaPath, found: IndexedDef): SchemaPath {
  const data =
    found.def.type === "token"
      ? ({ type: "string", const: found.ref } as const)
      : getDataSchema(found.def);
  return data ? schemaPath.toDef(found, data) : schemaPath;
}

/** Whether the input for the schema's type can display the value. If not, as after a lexicon change, it is edited as JSON. */
export function canUseTypedInput({ schema }: SchemaPath, value: Json | undefined): boolean {
  if (schema.type === "ref" || schema.type === "unknown") return false;
  const kind = getValueKind(value);
  return (
    value === undefined ||
    value === null ||
    value === "" ||
    kind === (schema.type === "union" || schema.type === "params" ? "object" : schema.type)
  );
}

/** The value of a newly added field. Required fields that only the user can fill in are left absent. */
export function getInitialValue(index: LexiconIndex, start: SchemaPath): Json {
  const schemaPath = followRef(index, start);
  const { schema } = schemaPath;
  switch (schema.type) {
    case "boolean":
      return schema.const ?? schema.default ?? false;
    case "integer":
      return (
        schema.const ??
        schema.default ??
        schema.enum?.[0] ??
        Math.max(schema.minimum ?? 0, Math.min(0, schema.maximum ?? 0))
      );
    case "string":
      return (
        schema.const ??
        schema.default ??
        schema.enum?.[0] ??
        (schema.format === "datetime" ? new Date().toISOString() : "")
      );
    case "bytes":
      return { $bytes: "" };
    case "cid-link":
      return { $link: "" };
    case "blob":
      return "";
    case "array":
      return [];
    case "union": {
      const [first] = index.getUnionMembers(schema, schemaPath.nsid);
      return first ? getInitialUnionValue(index, schemaPath, first) : { $type: "" };
    }
    case "object":
    case "params":
      return getInitialObject(index, schemaPath, schema);
    case "ref":
    case "unknown":
      return {};
    default:
      schema satisfies never;
      return {};
  }
}

function getInitialObject(
  index: LexiconIndex,
  schemaPath: SchemaPath,
  schema: ObjectSchema | Params,
): Json {
  const { def } = schemaPath;
  const object: Record<string, Json> = def?.def.type === "record" ? { $type: def.ref } : {};
  const isRecursive = new Set(schemaPath.enclosingRefs).size < schemaPath.enclosingRefs.length;
  if (isRecursive) return object;
  for (const [name, field] of Object.entries(schema.properties)) {
    if (!isRequired(schema, name) && name !== "createdAt") continue;
    const child = followRef(index, schemaPath.toField(name, field));
    if (!canPrefill(child.schema) || hasStrongRefShape(child.schema)) continue;
    // A nullable object may contain itself, so it starts as null.
    const startsAsNull = isNullable(schema, name) && child.schema.type === "object";
    setKey(object, name, startsAsNull ? null : getInitialValue(index, child));
  }
  return object;
}

function canPrefill(schema: Field | Params): boolean {
  if ("const" in schema || "default" in schema) return true;
  switch (schema.type) {
    case "boolean":
    case "array":
    case "object":
    case "unknown":
      return true;
    case "string":
      return schema.format === "datetime";
    case "integer":
    case "bytes":
    case "cid-link":
    case "blob":
    case "ref":
    case "union":
    case "params":
      return false;
    default:
      schema satisfies never;
      return false;
  }
}

export function getInitialUnionValue(
  index: LexiconIndex,
  union: SchemaPath,
  member: IndexedDef,
): Json {
  return { ...(getInitialValue(index, enterDef(union, member)) as object), $type: member.ref };
}
