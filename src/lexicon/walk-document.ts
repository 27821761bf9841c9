import { getOwn, type JsonPath } from "../common/json.js";
import { isFutureDef } from "./future-types.js";
import metaSchema from "./lexicon.schema.json" with { type: "json" };
import {
  isValueSchema,
  type Body,
  type Def,
  type Field,
  type LexiconDocument,
  type Message,
  type MethodDef,
  type MethodError,
  type Params,
  type Permission,
  type ValueSchema,
} from "./types.js";

type TypedNode = Def | Field | Params | Permission;

/** A node of a document, tagged so that a check on `kind` narrows `node`. */
type TaggedNode =
  | { [T in TypedNode as T["type"]]: { kind: T["type"]; node: T } }[TypedNode["type"]]
  | { kind: "document"; node: LexiconDocument }
  | { kind: "body"; node: Body }
  | { kind: "message"; node: Message }
  | { kind: "error"; node: MethodError };

/** A node of a document, and its location in that document. */
export type Place = TaggedNode & {
  document: LexiconDocument;
  parent?: Place;
  /** The parent's key that holds it, such as `defs`, `properties`, `items` or `output`. */
  slot?: string;
  /** The node's name or index, if the slot holds several nodes. */
  name?: string | number;
};

/** Every node of a document, parents first. */
export function listPlaces(document: LexiconDocument): Place[] {
  const root: Place = { kind: "document", node: document, document };
  const places: Place[] = [];
  visit(root, places);
  return places;
}

function visit(place: Place, places: Place[]): void {
  places.push(place);
  const { document } = place;
  const add: AddChild = (kind, node, slot, name) =>
    visit({ kind, node, document, parent: place, slot, name } as Place, places);

  switch (place.kind) {
    case "document":
      for (const [name, def] of Object.entries(place.node.defs)) {
        add(isFutureDef(def) ? "future" : def.type, def, "defs", name);
      }
      break;
    case "object":
    case "params": {
      const { properties } = place.node;
      Object.keys(properties).forEach((name) => {
        const field = properties[name] as Field;
        add(field.type, field, "properties", name);
      });
      break;
    }
    case "array":
      add(place.node.items.type, place.node.items, "items");
      break;
    case "record":
      add("object", place.node.record, "record");
      break;
    case "body":
    case "message":
      if (place.node.schema) add(place.node.schema.type, place.node.schema, "schema");
      break;
    case "query":
    case "procedure":
    case "subscription":
      addMethodParts(place.node, add);
      break;
    case "permission-set":
      place.node.permissions.forEach((entry, i) => add("permission", entry, "permissions", i));
      break;
    case "boolean":
    case "integer":
    case "string":
    case "bytes":
    case "cid-link":
    case "blob":
    case "ref":
    case "union":
    case "unknown":
    case "token":
    case "permission":
    case "error":
    case "future":
      break;
    default:
      place satisfies never;
  }
}

type AddChild = (kind: Place["kind"], node: object, slot: string, name?: string | number) => void;

function addMethodParts(method: MethodDef, add: AddChild): void {
  if (method.parameters) add("params", method.parameters, "parameters");
  if (method.type === "procedure" && method.input) add("body", method.input, "input");
  if (method.type === "subscription") add("message", method.message, "message");
  else if (method.output) add("body", method.output, "output");
  method.errors?.forEach((error, index) => add("error", error, "errors", index));
}

export function getPlacePath(place: Place): JsonPath {
  if (!place.parent || place.slot === undefined) return [];
  return [
    ...getPlacePath(place.parent),
    place.slot,
    ...(place.name === undefined ? [] : [place.name]),
  ];
}

/** The def that a place is part of. */
export function getEnclosingDef(place: Place): Place {
  return place.slot === "defs" || !place.parent ? place : getEnclosingDef(place.parent);
}

export function isParameter(place: Place): boolean {
  const { parent } = place;
  return parent?.kind === "params" || (parent?.kind === "array" && isParameter(parent));
}

export const PERMISSION_KEYS: Record<string, string[]> = {
  repo: ["collection", "action"],
  rpc: ["lxm", "aud", "inheritAud"],
};

export type KnownKind = Exclude<Place["kind"], "future">;

export function getDefinedKeys(kind: KnownKind): object {
  return (kind === "document" ? metaSchema : metaSchema.definitions[kind]).properties;
}

/** Whether Lexicon gives this key a meaning in this place. */
export function definesKey(place: Place, key: string): boolean {
  if (place.kind === "future") return key === "type" || key === "description";
  if (Object.hasOwn(getDefinedKeys(place.kind), key)) return true;
  return (
    place.kind === "permission" && !!getOwn(PERMISSION_KEYS, place.node.resource)?.includes(key)
  );
}

/** The refs that a place holds, as written. */
export function getPlaceRefs(place: Place): readonly string[] {
  if (place.kind === "ref") return [place.node.ref];
  return place.kind === "union" ? place.node.refs : [];
}

/** Whether the node is a schema that can have a default, a constant or an enum. */
export function isValuePlace(place: Place): place is Extract<Place, { kind: ValueSchema["type"] }> {
  return isValueSchema({ type: place.kind });
}
