import { HEAP_LIMIT } from "../disk/data/heap.js";

/** The first three are a PDS's. */
export const LIMITS = {
  jsonBytes: 1_000_000,
  writesInBatch: 200,
  blobBytes: 50 * 1024 * 1024,
  /** Of what the user's server answers. */
  answerBytes: 50 * 1024 * 1024,
  /** For the user's server, and for a webhook. */
  answerSeconds: 30,
  /** Of the records that are decoded together. One stored byte can take over 100 bytes of heap. */
  decodedBytes: HEAP_LIMIT / 1024,
  subscribers: 100,
  /** A subscriber that reads nothing for this long is cut off. */
  stalledSeconds: 30,
};
