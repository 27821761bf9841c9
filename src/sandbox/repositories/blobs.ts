import { createBlobRef, type BlobRef } from "./record-encoding.js";
import type { Store } from "./store.js";

/** @param bytes Omit them if they are already stored, or are not available. */
export function storeBlob(
  store: Store,
  did: string,
  { ref: { $link: cid }, mimeType, size }: BlobRef,
  bytes?: Uint8Array,
): void {
  const { blobs, blobReferences } = store.getRepository(did);
  const isKnown = blobReferences.has(cid) || blobs.get(cid)?.mimeType === mimeType;
  if (!isKnown || (bytes && !store.hasBlobBytes(cid)))
    store.addBlob({ kind: "blob", did, cid, mimeType, size }, bytes);
}

/** As on a PDS, the type detected from the bytes takes priority over the declared one. */
export async function uploadBlob(
  store: Store,
  did: string,
  bytes: Uint8Array,
  declaredType: string,
): Promise<BlobRef> {
  const { fileTypeFromBuffer } = await import("file-type");
  const detected = await fileTypeFromBuffer(bytes).catch(() => undefined);
  const blob = createBlobRef(bytes, detected?.mime ?? declaredType);
  storeBlob(store, did, blob, bytes);
  return blob;
}
