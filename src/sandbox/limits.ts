import { HEAP_LIMIT } from "../disk/data-files/heap-limit.js";

/** The first three match the limits of a real PDS. */
export const LIMITS = {
  jsonBytes: 1_000_000,
  writesInBatch: 200,
  blobBytes: 50 * 1024 * 1024,
  /** The size of a response from the user's server. */
  responseBytes: 50 * 1024 * 1024,
  /** The timeout for the user's server and for a webhook. */
  responseSeconds: 30,
  /** The total size of records that are decoded at once. One stored byte can take over 100 bytes of heap. */
  decodedBytes: HEAP_LIMIT / 1024,
  subscribers: 100,
  /** A subscriber that reads nothing for this long is disconnected. */
  stalledSeconds: 30,
};
