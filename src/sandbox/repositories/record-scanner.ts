import { isHeapNearlyFull } from "../../disk/data-files/heap-limit.js";
import type { SandboxContext } from "../context.js";
import type { LexiconCatalog } from "../lexicon-catalog.js";
import { collectStrings } from "./record-encoding.js";
import { getRecordUri, type StoredRecord } from "./repository.js";

const SLICE_MS = 5;

/** Scans every record to find those that fail their lexicon, and the links between them. It works in short slices between requests. */
export class RecordScanner {
  private readonly invalid = new Set<StoredRecord>();
  private readonly backlinks = new Map<string, Set<StoredRecord>>();
  private catalog?: LexiconCatalog;
  private scannedChanges = 0;
  private running?: Promise<void>;

  constructor(private readonly context: SandboxContext) {}

  get isComplete(): boolean {
    return (
      this.catalog === this.context.catalog &&
      this.scannedChanges === this.context.store.history.changes.length
    );
  }

  catchUp(): Promise<void> {
    return (this.running ??= this.run().finally(() => (this.running = undefined)));
  }

  /** Most recently written first. */
  getInvalidRecords(): StoredRecord[] {
    return [...this.invalid].filter((record) => this.isCurrent(record)).reverse();
  }

  getBacklinks(uri: string): StoredRecord[] {
    return [...(this.backlinks.get(uri) ?? [])]
      .filter((record) => this.isCurrent(record))
      .reverse();
  }

  private isCurrent(record: StoredRecord): boolean {
    return (
      this.context.store.getRepository(record.did).find(record.collection, record.rkey) === record
    );
  }

  private async run(): Promise<void> {
    const { store, signal } = this.context;
    for (let deadline = performance.now() + SLICE_MS; !this.isComplete && !signal.aborted; ) {
      if (this.catalog !== this.context.catalog) {
        this.catalog = this.context.catalog;
        this.scannedChanges = 0;
        this.invalid.clear();
      }
      const { event, operation } = store.history.changes[this.scannedChanges++] ?? {};
      const record =
        event &&
        operation &&
        store.findRecord(getRecordUri({ did: event.commit.did, ...operation }));
      try {
        if (record && record.rev === event.commit.rev) this.scanRecord(record);
      } catch {
        // A record that cannot be checked counts as invalid, and the scan continues.
        if (record) this.invalid.add(record);
      }
      if (performance.now() < deadline) continue;
      await new Promise(setImmediate);
      deadline = performance.now() + SLICE_MS;
    }
  }

  private scanRecord(record: StoredRecord): void {
    const { store, catalog, accounts } = this.context;
    const value = store.readRecord(record.cid);
    if (catalog.validateRecord(record.collection, record.rkey, value)?.length)
      this.invalid.add(record);
    // Backlinks on the pages are not worth running out of memory for.
    if (isHeapNearlyFull()) return;
    for (const text of collectStrings(value)) {
      const uri = text.startsWith("at://") && accounts.normalizeUri(text);
      if (uri) this.backlinks.set(uri, (this.backlinks.get(uri) ?? new Set()).add(record));
    }
  }
}
