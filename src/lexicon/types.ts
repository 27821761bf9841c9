/** Lexicon documents as plain data: the one model that every part of the project shares. */

import { getOwn, type Json } from "../common/json.js";

interface WithDescription {
  description?: string;
}

export interface BooleanSchema extends WithDescription {
  type: "boolean";
  default?: boolean;
  const?: boolean;
}

export interface IntegerSchema extends WithDescription {
  type: "integer";
  minimum?: number;
  maximum?: number;
  enum?: number[];
  default?: number;
  const?: number;
}

export type StringFormat =
  | "at-identifier"
  | "at-uri"
  | "cid"
  | "datetime"
  | "did"
  | "handle"
  | "language"
  | "nsid"
  | "record-key"
  | "tid"
  | "uri";

export interface StringSchema extends WithDescription {
  type: "string";
  /** This may be a format that the specification does not have yet. */
  format?: string;
  minLength?: number;
  maxLength?: number;
  minGraphemes?: number;
  maxGraphemes?: number;
  knownValues?: string[];
  enum?: string[];
  default?: string;
  const?: string;
}

export interface BytesSchema extends WithDescription {
  type: "bytes";
  minLength?: number;
  maxLength?: number;
}

export interface CidLinkSchema extends WithDescription {
  type: "cid-link";
}

export interface BlobSchema extends WithDescription {
  type: "blob";
  accept?: string[];
  maxSize?: number;
}

export interface ArraySchema extends WithDescription {
  type: "array";
  items: Field;
  minLength?: number;
  maxLength?: number;
}

export interface ObjectSchema extends WithDescription {
  type: "object";
  required?: string[];
  nullable?: string[];
  properties: Record<string, Field>;
}

export interface RefSchema extends WithDescription {
  type: "ref";
  ref: string;
}

export interface UnionSchema extends WithDescription {
  type: "union";
  refs: string[];
  closed?: boolean;
}

export interface UnknownSchema extends WithDescription {
  type: "unknown";
}

export interface TokenDef extends WithDescription {
  type: "token";
}

/** The schemas that can carry a default or a constant. */
export type ValueSchema = BooleanSchema | IntegerSchema | StringSchema;
export type Primitive = ValueSchema | BytesSchema | CidLinkSchema;
export type DataDef = Primitive | BlobSchema | ArraySchema | ObjectSchema;
export type Field = DataDef | RefSchema | UnionSchema | UnknownSchema;

export interface Params extends WithDescription {
  type: "params";
  required?: string[];
  properties: Record<string, Field>;
}

export interface Body extends WithDescription {
  encoding: string;
  schema?: ObjectSchema | RefSchema | UnionSchema;
}

export interface Message extends WithDescription {
  schema: UnionSchema;
}

export interface MethodError extends WithDescription {
  name: string;
}

export interface RecordDef extends WithDescription {
  type: "record";
  key: string;
  record: ObjectSchema;
}

interface MethodBase extends WithDescription {
  parameters?: Params;
  errors?: MethodError[];
}

export interface QueryDef extends MethodBase {
  type: "query";
  output?: Body;
}

export interface ProcedureDef extends MethodBase {
  type: "procedure";
  input?: Body;
  output?: Body;
}

export interface SubscriptionDef extends MethodBase {
  type: "subscription";
  /** How its frames are encoded. Absent means `xrpc.v0.cbor`. */
  subprotocol?: string;
  message: Message;
}

export type MethodDef = QueryDef | ProcedureDef | SubscriptionDef;

export interface Permission {
  type: "permission";
  resource: string;
  [key: string]: Json;
}

export interface PermissionSetDef extends WithDescription {
  type: "permission-set";
  title?: string;
  "title:lang"?: Record<string, string>;
  detail?: string;
  "detail:lang"?: Record<string, string>;
  permissions: Permission[];
}

/** A def of a type that the specification does not have yet. "future" stands for any such name. */
export interface FutureDef extends WithDescription {
  type: "future";
}

export type KnownDef = DataDef | TokenDef | RecordDef | MethodDef | PermissionSetDef;
export type Def = KnownDef | FutureDef;
export type DefKind = KnownDef["type"];

export interface LexiconDocument extends WithDescription {
  lexicon: 1;
  id: string;
  revision?: number;
  defs: Record<string, Def>;
}

export const METHOD_KINDS = ["query", "procedure", "subscription"] as const;

export function isMethodKind(kind: string | undefined): kind is MethodDef["type"] {
  return METHOD_KINDS.some((method) => method === kind);
}

export function isMethod(def: Def): def is MethodDef {
  return isMethodKind(def.type);
}

const IS_PRIMARY_KIND: Record<DefKind, boolean> = {
  record: true,
  query: true,
  procedure: true,
  subscription: true,
  "permission-set": true,
  boolean: false,
  integer: false,
  string: false,
  bytes: false,
  "cid-link": false,
  blob: false,
  array: false,
  object: false,
  token: false,
};

/** Whether only `main` may be of this kind. */
export function isPrimaryKind(kind: string | undefined): boolean {
  return kind !== undefined && getOwn(IS_PRIMARY_KIND, kind) === true;
}

/** Whether a ref to this kind of def has data to describe. */
export function isDataKind(kind: string | undefined): boolean {
  return kind !== "permission-set" && !isMethodKind(kind);
}

export function isValueSchema(schema: { type: string }): schema is ValueSchema {
  const kind = schema.type as ValueSchema["type"];
  switch (kind) {
    case "boolean":
    case "integer":
    case "string":
      return true;
    default:
      kind satisfies never;
      return false;
  }
}

/** The schema of the data that a def describes, if it describes any. */
export function getDataSchema(def: Def): DataDef | undefined {
  switch (def.type) {
    case "record":
      return def.record;
    case "boolean":
    case "integer":
    case "string":
    case "bytes":
    case "cid-link":
    case "blob":
    case "array":
    case "object":
      return def;
    case "token":
    case "query":
    case "procedure":
    case "subscription":
    case "permission-set":
    case "future":
      return undefined;
    default:
      def satisfies never;
      return undefined;
  }
}
