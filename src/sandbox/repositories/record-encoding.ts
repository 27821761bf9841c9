import { decode, encode } from "@atproto/lex-cbor";
import { cidForCbor, cidForRawHash, decodeCid, type Cid, type LexValue } from "@atproto/lex-data";
import { jsonToLex, lexToJson } from "@atproto/lex-json";
import { decode as decodeCbor, Token, Tokenizer, Type, type TagDecoder } from "cborg";
import { createHash } from "node:crypto";
import { describeError } from "../../common/describe-error.js";
import { isObject, quoteValue, type Json } from "../../common/json.js";
import { isBlob } from "../../data/check-data-model.js";
import { XrpcError } from "../xrpc-error.js";

export interface BlobRef {
  $type: "blob";
  ref: { $link: string };
  mimeType: string;
  size: number;
}

const CID_TAG = 42;
const TAGS: TagDecoder[] = [];
TAGS[CID_TAG] = (link: Uint8Array) => decodeCid(link.subarray(1));
const BOM_FIRST_BYTE = 0xef;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Rejects a record that could be written but not read back. */
export async function encodeRecord(value: Json): Promise<{ cid: Cid; bytes: Uint8Array }> {
  try {
    for (const object of walkObjects(value)) assertDistinctKeys(Object.keys(object));
    const bytes = encode(jsonToLex(value));
    decode(bytes);
    return { cid: await cidForCbor(bytes), bytes };
  } catch (error) {
    throw new XrpcError(`The record cannot be stored: ${describeError(error)}.`);
  }
}

/** UTF-8 turns every lone surrogate into U+FFFD, so different keys can become the same key. */
function assertDistinctKeys(keys: string[]): void {
  const invalid = keys.find((key) => LONE_SURROGATE.test(key));
  if (invalid && new Set(keys.map((key) => Buffer.from(key).toString())).size < keys.length)
    throw new Error(
      `the key ${quoteValue(invalid)} has a lone surrogate, which is not valid Unicode. Rename the key`,
    );
}

/** cborg, and so the official library, drops U+FEFF from the start of a string. The value would not match its CID. */
class BomKeepingTokenizer extends Tokenizer {
  override next(): Token {
    const start = this.pos();
    const token = super.next();
    if (token.type !== Type.string) return token;
    const info = (this.data[start] ?? 0) & 31;
    const textStart = start + 1 + (info < 24 ? 0 : 2 ** (info - 24));
    if (this.data[textStart] !== BOM_FIRST_BYTE) return token;
    const text = Buffer.from(this.data.subarray(textStart, this.pos())).toString();
    return new Token(Type.string, text, token.encodedLength);
  }
}

/** Version 0.2 could store a record with duplicate keys. The last of them wins. */
export function decodeRecord(bytes: Uint8Array): Record<string, Json> {
  const tokenizer = new BomKeepingTokenizer(bytes, { allowBigInt: true });
  return lexToJson(decodeCbor(bytes, { tags: TAGS, tokenizer }) as LexValue) as Record<
    string,
    Json
  >;
}

/** Yields every object in a value, outermost first. */
function* walkObjects(value: unknown): Generator<Record<string, unknown>> {
  if (isObject(value)) yield value;
  if (typeof value === "object" && value !== null)
    for (const child of Object.values(value)) yield* walkObjects(child);
}

export function createBlobRef(bytes: Uint8Array, mimeType: string): BlobRef {
  const cid = cidForRawHash(createHash("sha256").update(bytes).digest());
  return { $type: "blob", ref: { $link: cid.toString() }, mimeType, size: bytes.length };
}

export function isBlobRef(value: unknown): value is BlobRef {
  return isObject(value) && value.$type === "blob" && isBlob(value);
}

export const collectBlobRefs = (value: unknown): BlobRef[] =>
  [...walkObjects(value)].filter((each: unknown) => isBlobRef(each)) as unknown as BlobRef[];

export function collectStrings(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null
    ? Object.values(value).flatMap(collectStrings)
    : [];
}
