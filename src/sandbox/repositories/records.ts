import { encode } from "@atproto/lex-cbor";
import { cidForCbor, type Cid } from "@atproto/lex-data";
import { jsonToLex } from "@atproto/lex-json";
import { isObject, type Json } from "../../common/json.js";
import { isBlob } from "../../data/data-model.js";
import { causeOf } from "../../disk/errors.js";
import { Refusal } from "../refusal.js";

export interface BlobRef {
  $type: "blob";
  ref: { $link: string };
  mimeType: string;
  size: number;
}

export async function encodeRecord(value: Json): Promise<{ cid: Cid; bytes: Uint8Array }> {
  try {
    const bytes = encode(jsonToLex(value));
    return { cid: await cidForCbor(bytes), bytes };
  } catch (error) {
    throw new Refusal(`The record cannot be stored: ${causeOf(error)}.`);
  }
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
