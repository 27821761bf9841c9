import { cidForRawHash } from "@atproto/lex-data";
import { createHash } from "node:crypto";
import type { BlobRef } from "./records.js";
import type { Store } from "./store.js";

export function blobRefFor(bytes: Uint8Array, mimeType: string): BlobRef {
  const cid = cidForRawHash(createHash("sha256").update(bytes).digest());
  return { $type: "blob", ref: { $link: cid.toString() }, mimeType, size: bytes.length };
}

export function storeBlob(
  store: Store,
  did: string,
  { ref, mimeType, size }: BlobRef,
  bytes: Uint8Array,
): void {
  const { blobs, holders } = store.repositoryOf(did);
  if (!holders.has(ref.$link) && blobs.get(ref.$link)?.mimeType !== mimeType)
    store.addBlob({ kind: "blob", did, cid: ref.$link, mimeType, size }, bytes);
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
