import type { Commit, Operation, StoredBlob } from "./log-entries.js";

export interface StoredRecord {
  did: string;
  collection: string;
  rkey: string;
  cid: string;
  blobs: string[];
  /** The revision of the commit that wrote the record. */
  rev: string;
}

export const getRecordUri = ({
  did,
  collection,
  rkey,
}: Pick<StoredRecord, "did" | "collection" | "rkey">): string =>
  `at://${did}/${collection}/${rkey}`;

/** Binary search: the index of the first item that fails the predicate. */
export function partitionPoint<Item>(
  items: readonly Item[],
  predicate: (item: Item) => boolean,
): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (predicate(items[middle] as Item)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The current records and blobs of one account. */
export class Repository {
  readonly commits: Commit[] = [];
  /** The records of each collection, sorted by key. */
  readonly collections = new Map<string, StoredRecord[]>();
  /** Uploaded blobs, by CID. A blob is removed when the last record that references it is. */
  readonly blobs = new Map<string, StoredBlob>();
  /** The records that reference each blob. */
  readonly blobReferences = new Map<string, Set<StoredRecord>>();

  constructor(readonly did: string) {}

  get head(): Commit | undefined {
    return this.commits.at(-1);
  }

  get size(): number {
    return [...this.collections.values()].reduce((sum, { length }) => sum + length, 0);
  }

  find(collection: string, rkey: string): StoredRecord | undefined {
    const records = this.collections.get(collection) ?? [];
    const record = records[partitionPoint(records, (each) => each.rkey < rkey)];
    return record?.rkey === rkey ? record : undefined;
  }

  /** Returns a page in key order, descending by default. It starts after the cursor. */
  listRecords(
    collection: string,
    limit: number,
    cursor?: string,
    isAscending = false,
  ): StoredRecord[] {
    const records = this.collections.get(collection) ?? [];
    if (isAscending) {
      const start =
        cursor === undefined ? 0 : partitionPoint(records, ({ rkey }) => rkey <= cursor);
      return records.slice(start, start + limit);
    }
    const end =
      cursor === undefined ? records.length : partitionPoint(records, ({ rkey }) => rkey < cursor);
    return records.slice(Math.max(0, end - limit), end).reverse();
  }

  apply(commit: Commit): void {
    this.commits.push(commit);
    const replaced = commit.operations.flatMap(
      (operation) => this.applyOperation(operation, commit.rev) ?? [],
    );
    for (const record of replaced) {
      for (const cid of record.blobs) {
        this.blobReferences.get(cid)?.delete(record);
        if (this.blobReferences.get(cid)?.size) continue;
        this.blobReferences.delete(cid);
        this.blobs.delete(cid);
      }
    }
  }

  /** Returns the record that was replaced or deleted. */
  private applyOperation(
    { collection, rkey, cid, blobs = [] }: Operation,
    rev: string,
  ): StoredRecord | undefined {
    const records = this.collections.get(collection) ?? [];
    const index = partitionPoint(records, (each) => each.rkey < rkey);
    const added = cid ? [{ did: this.did, collection, rkey, cid, blobs, rev }] : [];
    const [replaced] = records.splice(index, records[index]?.rkey === rkey ? 1 : 0, ...added);
    if (records.length) this.collections.set(collection, records);
    else this.collections.delete(collection);
    for (const record of added)
      for (const blob of blobs)
        this.blobReferences.set(blob, (this.blobReferences.get(blob) ?? new Set()).add(record));
    return replaced;
  }
}
