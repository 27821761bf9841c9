import type { Commit, Operation, StoredBlob } from "./entries.js";

export interface StoredRecord {
  did: string;
  collection: string;
  rkey: string;
  cid: string;
  blobs: string[];
  /** That of the commit which wrote it. */
  rev: string;
}

export const uriOf = ({
  did,
  collection,
  rkey,
}: Pick<StoredRecord, "did" | "collection" | "rkey">): string =>
  `at://${did}/${collection}/${rkey}`;

/** The number of items at the start of a list for which something holds, where it holds of no later one. */
export function countWhile<Item>(items: readonly Item[], holds: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(items[middle] as Item)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** What one account has now. */
export class Repository {
  readonly commits: Commit[] = [];
  /** Each sorted by key. */
  readonly collections = new Map<string, StoredRecord[]>();
  /** A blob is uploaded, then held by records, and gone once the last lets go of it. */
  readonly blobs = new Map<string, StoredBlob>();
  readonly holders = new Map<string, Set<StoredRecord>>();

  constructor(readonly did: string) {}

  get head(): Commit | undefined {
    return this.commits.at(-1);
  }

  get size(): number {
    return [...this.collections.values()].reduce((sum, { length }) => sum + length, 0);
  }

  find(collection: string, rkey: string): StoredRecord | undefined {
    const records = this.collections.get(collection) ?? [];
    const record = records[countWhile(records, (each) => each.rkey < rkey)];
    return record?.rkey === rkey ? record : undefined;
  }

  /** From the last key down, or from the first up. The cursor's own record is not among them. */
  page(collection: string, limit: number, cursor?: string, isAscending = false): StoredRecord[] {
    const records = this.collections.get(collection) ?? [];
    if (isAscending) {
      const start = cursor === undefined ? 0 : countWhile(records, ({ rkey }) => rkey <= cursor);
      return records.slice(start, start + limit);
    }
    const end =
      cursor === undefined ? records.length : countWhile(records, ({ rkey }) => rkey < cursor);
    return records.slice(Math.max(0, end - limit), end).reverse();
  }

  apply(commit: Commit): void {
    this.commits.push(commit);
    const replaced = commit.operations.flatMap(
      (operation) => this.change(operation, commit.rev) ?? [],
    );
    for (const record of replaced) {
      for (const cid of record.blobs) {
        this.holders.get(cid)?.delete(record);
        if (this.holders.get(cid)?.size) continue;
        this.holders.delete(cid);
        this.blobs.delete(cid);
      }
    }
  }

  /** Returns the record that was there. */
  private change(
    { collection, rkey, cid, blobs = [] }: Operation,
    rev: string,
  ): StoredRecord | undefined {
    const records = this.collections.get(collection) ?? [];
    const at = countWhile(records, (each) => each.rkey < rkey);
    const added = cid ? [{ did: this.did, collection, rkey, cid, blobs, rev }] : [];
    const [replaced] = records.splice(at, records[at]?.rkey === rkey ? 1 : 0, ...added);
    if (records.length) this.collections.set(collection, records);
    else this.collections.delete(collection);
    for (const record of added)
      for (const blob of blobs)
        this.holders.set(blob, (this.holders.get(blob) ?? new Set()).add(record));
    return replaced;
  }
}
