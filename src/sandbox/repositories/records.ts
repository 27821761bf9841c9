import { decode, encode } from "@atproto/lex-cbor";
import { cidForCbor, decodeCid, type Cid, type LexValue } from "@atproto/lex-data";
import { jsonToLex, lexToJson } from "@atproto/lex-json";
import { decode as decodeCbor, type TagDecoder } from "cborg";
import { isObject, show, type Json } from "../../common/json.js";
import { isBlob } from "../../data/data-model.js";
import { causeOf } from "../../disk/errors.js";
import { Refusal } from "../refusal.js";

export interface BlobRef {
  $type: "blob";
  ref: { $link: string };
  mimeType: string;
  size: number;
}

const CID_TAG = 42;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Rejects a record that could be written but not read back. */
export async function encodeRecord(value: Json): Promise<{ cid: Cid; bytes: Uint8Array }> {
  try {
    for (const object of objectsIn(value)) requireDistinctKeys(Object.keys(object));
    const bytes = encode(jsonToLex(value));
    decode(bytes);
    return { cid: await cidForCbor(bytes), bytes };
  } catch (error) {
    throw new Refusal(`The record cannot be stored: ${causeOf(error)}.`);
  }
}

/** UTF-8 turns every lone surrogate into U+FFFD, so different keys can become the same key. */
function requireDistinctKeys(keys: string[]): void {
  const invalid = keys.find((key) => LONE_SURROGATE.test(key));
  if (invalid && new Set(keys.map((key) => Buffer.from(key).toString())).size < keys.length)
    throw new Error(
      `the key ${show(invalid)} has a lone surrogate, which is not valid Unicode. Rename the key`,
    );
}

export function decodeRecord(bytes: Uint8Array): Record<string, Json> {
  let value: LexValue;
  try {
    value = decode(bytes);
  } catch {
    // Version 0.2 could store a record with duplicate keys. The last of them wins.
    const tags: TagDecoder[] = [];
    tags[CID_TAG] = (link: Uint8Array) => decodeCid(link.subarray(1));
    value = decodeCbor(bytes, { tags }) as LexValue;
  }
  return lexToJson(value) as Record<string, Json>;
}

/** Each object in a value, the outer first. */
export function* objectsIn(value: unknown): Generator<Record<string, unknown>> {
  if (isObject(value)) yield value;
  if (typeof value === "object" && value !== null)
    for (const child of Object.values(value)) yield* objectsIn(child);
}

export function isBlobRef(value: unknown): value is BlobRef {
  return isObject(value) && value.$type === "blob" && isBlob(value);
}

export const blobsIn = (value: unknown): BlobRef[] =>
  [...objectsIn(value)].filter((each: unknown) => isBlobRef(each)) as unknown as BlobRef[];

export function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}
