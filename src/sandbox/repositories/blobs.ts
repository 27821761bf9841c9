import { cidForRawHash } from "@atproto/lex-data";
import { createHash } from "node:crypto";
import type { BlobRef } from "./records.js";
import type { Store } from "./store.js";

export function blobRefFor(bytes: Uint8Array, mimeType: string): BlobRef {
  const cid = cidForRawHash(createHash("sha256").update(bytes).digest());
  return { $type: "blob", ref: { $link: cid.toString() }, mimeType, size: bytes.length };
}

/** @param bytes None, for a blob whose bytes are stored already or are not known. */
export function storeBlob(
  store: Store,
  did: string,
  { ref: { $link: cid }, mimeType, size }: BlobRef,
  bytes?: Uint8Array,
): void {
  const { blobs, holders } = store.repositoryOf(did);
  const isThere = holders.has(cid) || blobs.get(cid)?.mimeType === mimeType;
  if (!isThere || (bytes && !store.hasBytesOf(cid)))
    store.addBlob({ kind: "blob", did, cid, mimeType, size }, bytes);
}

/** As on a PDS, what the bytes are counts for more than what the sender says. */
export async function uploadBlob(
  store: Store,
  did: string,
  bytes: Uint8Array,
  statedType: string,
): Promise<BlobRef> {
  const { fileTypeFromBuffer } = await import("file-type");
  const found = await fileTypeFromBuffer(bytes).catch(() => undefined);
  const blob = blobRefFor(bytes, found?.mime ?? statedType);
  storeBlob(store, did, blob, bytes);
  return blob;
}
