/** The format of the sandbox's log. Later releases must read it, so a change needs a new version and a migration. */
export const LOG_VERSION = 1;

export interface Operation {
  action: "create" | "update" | "delete";
  collection: string;
  rkey: string;
  cid?: string;
  /** The record's CID before the commit. */
  prev?: string;
  /** The CIDs of the blobs that the record references. */
  blobs?: string[];
}

export interface Commit {
  kind: "commit";
  did: string;
  /** In microseconds. Its operations get consecutive times, starting with this one. */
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
  /** True if the bytes are not available, as for a blob of a loaded record. A placeholder is served instead. */
  isStandIn?: boolean;
}

export type StoreEntry =
  | { kind: "start"; version: number; secret: string }
  | Commit
  | StoredBlob
  /** A session, or a consumer's cursor. An entry without a value deletes the key. */
  | { kind: "state"; key: string; value?: unknown };
