/** What the log of a sandbox holds. These forms are a promise: a change needs a new version, and a way from this one. */
export const LOG_VERSION = 1;

export interface Operation {
  action: "create" | "update" | "delete";
  collection: string;
  rkey: string;
  cid?: string;
  /** What was there before the commit. */
  prev?: string;
  /** The CIDs of those that the record holds. */
  blobs?: string[];
}

export interface Commit {
  kind: "commit";
  did: string;
  /** In microseconds. Each of its operations takes the next. */
  time: number;
  cid: string;
  rev: string;
  /** The `rev` of the commit before, which shows when that one is missing. Older logs do not have it. */
  since?: string;
  /** The root of the tree. */
  data: string;
  operations: Operation[];
  /** The CID and length of each block in the entry's bytes. */
  blocks: [string, number][];
  /** The `--load` items that this commit stores, so that repeating an interrupted load skips them. */
  loadIds?: string[];
}

export interface StoredBlob {
  kind: "blob";
  did: string;
  cid: string;
  mimeType: string;
  size: number;
  /** It came with a loaded record, and so without its bytes. */
  isStandIn?: boolean;
}

export type Entry =
  | { kind: "start"; version: number; secret: string }
  | Commit
  | StoredBlob
  /** A login, or how far a consumer has come. With no value, it is removed. */
  | { kind: "state"; key: string; value?: unknown };
