import { isHeapNearlyFull } from "../../disk/data/heap.js";
import type { Catalog } from "../catalog.js";
import type { Context } from "../context.js";
import { stringsIn } from "./records.js";
import { uriOf, type StoredRecord } from "./repository.js";

const SLICE_MS = 5;

/** What takes a look at every record: which fail their lexicon, and which link to which. It is done between requests. */
export class RecordSurvey {
  private readonly failed = new Set<StoredRecord>();
  private readonly sources = new Map<string, Set<StoredRecord>>();
  private catalog?: Catalog;
  private seen = 0;
  private running?: Promise<void>;

  constructor(private readonly context: Context) {}

  get isComplete(): boolean {
    return (
      this.catalog === this.context.catalog &&
      this.seen === this.context.store.history.changes.length
    );
  }

  catchUp(): Promise<void> {
    return (this.running ??= this.run().finally(() => (this.running = undefined)));
  }

  /** The last written first. */
  failing(): StoredRecord[] {
    return [...this.failed].filter((record) => this.isCurrent(record)).reverse();
  }

  linkingTo(uri: string): StoredRecord[] {
    return [...(this.sources.get(uri) ?? [])].filter((record) => this.isCurrent(record)).reverse();
  }

  private isCurrent(record: StoredRecord): boolean {
    return (
      this.context.store.repositoryOf(record.did).find(record.collection, record.rkey) === record
    );
  }

  private async run(): Promise<void> {
    const { store, signal } = this.context;
    for (let until = performance.now() + SLICE_MS; !this.isComplete && !signal.aborted; ) {
      if (this.catalog !== this.context.catalog) {
        [this.catalog, this.seen] = [this.context.catalog, 0];
        this.failed.clear();
      }
      const { event, operation } = store.history.changes[this.seen++] ?? {};
      const record =
        event && operation && store.recordAt(uriOf({ did: event.commit.did, ...operation }));
      try {
        if (record && record.rev === event.commit.rev) this.look(record);
      } catch {
        // A record that cannot be checked counts as failing, and the rest are still checked.
        if (record) this.failed.add(record);
      }
      if (performance.now() < until) continue;
      await new Promise(setImmediate);
      until = performance.now() + SLICE_MS;
    }
  }

  private look(record: StoredRecord): void {
    const { store, catalog, accounts } = this.context;
    const value = store.valueOf(record.cid);
    if (catalog.faultsIn(record.collection, record.rkey, value)?.length) this.failed.add(record);
    // Backlinks on the pages are not worth running out of memory for.
    if (isHeapNearlyFull()) return;
    for (const text of stringsIn(value)) {
      const uri = text.startsWith("at://") && accounts.withDid(text);
      if (uri) this.sources.set(uri, (this.sources.get(uri) ?? new Set()).add(record));
    }
  }
}
