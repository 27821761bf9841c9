import type { Primitive, StringFormat } from "../lexicon/types.js";

export const CONFIG_NAME = "tspconfig.yaml";
export const LIBRARY_NAME = "typespec-lexicon";

/** The name that typelex projects install this package under. */
export const TYPELEX_ALIAS = "@typelex/emitter";

/** The TypeSpec scalar for each Lexicon primitive. */
export const PRIMITIVE_SCALARS: Record<Primitive["type"], string> = {
  boolean: "boolean",
  integer: "integer",
  string: "string",
  bytes: "bytes",
  "cid-link": "cidLink",
};

/** The scalar that `lib/scalars.tsp` declares for each string format. */
export const FORMAT_SCALARS: Record<StringFormat, string> = {
  "at-identifier": "atIdentifier",
  "at-uri": "atUri",
  cid: "cid",
  datetime: "datetime",
  did: "did",
  handle: "handle",
  language: "language",
  nsid: "nsid",
  "record-key": "recordKey",
  tid: "tid",
  uri: "uri",
};

/** The decorators that `lib/decorators.tsp` declares. */
export const DECORATOR_NAMES = [
  "closed",
  "def",
  "default",
  "detail",
  "encoding",
  "subprotocol",
  "errorName",
  "errors",
  "extension",
  "external",
  "inline",
  "itemsDoc",
  "lexiconId",
  "maxBytes",
  "maxGraphemes",
  "minBytes",
  "minGraphemes",
  "noMain",
  "paramsDoc",
  "permission",
  "permissionSet",
  "pointsTo",
  "procedure",
  "query",
  "readOnly",
  "rec",
  "repo",
  "required",
  "revision",
  "rpc",
  "schemaDoc",
  "subscription",
  "title",
  "token",
] as const;

/** The def name of a declaration, unless `@def` gives another. */
export function toDefName(declarationName: string): string {
  return declarationName.charAt(0).toLowerCase() + declarationName.slice(1);
}

export function capitalize(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** `cover-image` and `coverImage` give `CoverImage`; text with no letters gives the fallback. */
export function toModelName(text: string, fallback: string): string {
  const name = (text.match(/[A-Za-z0-9]+/g) ?? []).map(capitalize).join("");
  return /^[A-Z]/.test(name) ? name : fallback + name;
}
