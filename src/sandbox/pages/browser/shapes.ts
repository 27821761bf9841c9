import { setKey, type Json } from "../../../common/json.js";
import { kindOfValue } from "../../../data/data-model.js";
import type { Trail } from "../../../data/trail.js";
import type { IndexedDef, LexiconIndex } from "../../../lexicon/lexicon-index.js";
import { isLikeStrongRef } from "../../../lexicon/links.js";
import { isNullable, isRequired } from "../../../lexicon/presence.js";
import { dataOf } from "../../../lexicon/types.js";

/** With a ref followed. One that was not found stays a ref. */
export function resolved(index: LexiconIndex, trail: Trail): Trail {
  const found =
    trail.schema.type === "ref" ? index.resolve(trail.schema.ref, trail.nsid) : undefined;
  return found ? inside(trail, found) : trail;
}

export function inside(trail: Trail, found: IndexedDef): Trail {
  const data =
    found.def.type === "token"
      ? ({ type: "string", const: found.ref } as const)
      : dataOf(found.def);
  return data ? trail.toDef(found, data) : trail;
}

/** Whether the schema's own input can show a value. One that the lexicon has moved away from is edited as JSON. */
export function canShow({ schema }: Trail, value: Json | undefined): boolean {
  if (schema.type === "ref" || schema.type === "unknown") return false;
  const kind = kindOfValue(value);
  return (
    value === undefined ||
    value === null ||
    value === "" ||
    kind === (schema.type === "union" || schema.type === "params" ? "object" : schema.type)
  );
}

/** What a value starts as. Where the user has yet to say something, a required field is absent. */
export function blankOf(index: LexiconIndex, start: Trail): Json {
  const trail = resolved(index, start);
  const { schema, def, within } = trail;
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
      const [first] = index.membersOf(schema, trail.nsid);
      return first ? blankMemberOf(index, trail, first) : { $type: "" };
    }
    case "object":
    case "params": {
      const object: Record<string, Json> = def?.def.type === "record" ? { $type: def.ref } : {};
      for (const [name, field] of new Set(within).size < within.length
        ? []
        : Object.entries(schema.properties)) {
        const child = resolved(index, trail.toField(name, field));
        const { schema: inner } = child;
        const isKnown =
          /^(boolean|array|object|unknown)$/.test(inner.type) ||
          "const" in inner ||
          "default" in inner ||
          (inner.type === "string" && inner.format === "datetime");
        const isEndless = isNullable(schema, name) && inner.type === "object";
        if (
          (isRequired(schema, name) || name === "createdAt") &&
          isKnown &&
          !isLikeStrongRef(inner)
        )
          setKey(object, name, isEndless ? null : blankOf(index, child));
      }
      return object;
    }
    default:
      return {};
  }
}

export function blankMemberOf(index: LexiconIndex, union: Trail, member: IndexedDef): Json {
  return { ...(blankOf(index, inside(union, member)) as object), $type: member.ref };
}
