import { UserError } from "../../common/errors.js";
import { formatHeapAdvice, isHeapNearlyFull } from "../../disk/data-files/heap-limit.js";
import type { Account } from "../accounts.js";
import { LIMITS } from "../limits.js";
import type { RecordWrite, RecordWriter } from "./record-writer.js";

/** The encoded size at which a batch is committed, so that large records do not pile up in memory. */
const MAX_BATCH_BYTES = 500_000;

/** Writes many records in few commits, and keeps their order. */
export class BatchWriter {
  private account?: Account;
  private writes: RecordWrite[] = [];
  private loadIds: string[] = [];
  private bytes = 0;

  constructor(private readonly writer: RecordWriter) {}

  /** @param loaded For a `--load` item: its id, and its encoded size. */
  async add(
    account: Account,
    write: RecordWrite,
    loadItem?: { id: string; bytes: number },
  ): Promise<void> {
    if (account !== this.account) await this.flush();
    this.account = account;
    this.writes.push(write);
    if (loadItem) this.loadIds.push(loadItem.id);
    this.bytes += loadItem?.bytes ?? 0;
    if (this.writes.length === LIMITS.writesInBatch || this.bytes > MAX_BATCH_BYTES)
      await this.flush();
  }

  async flush(): Promise<void> {
    if (!this.account || this.writes.length === 0) return;
    if (isHeapNearlyFull())
      throw new UserError(
        `The sandbox holds its records in memory, and no more fit. Add fewer records. ${formatHeapAdvice()}`,
      );
    const loadIds = this.loadIds.length > 0 ? this.loadIds.splice(0) : undefined;
    this.bytes = 0;
    await this.writer.write(this.account, this.writes.splice(0), { isBulk: true, loadIds });
    // Yield to the event loop, so that requests and signals are handled.
    await new Promise(setImmediate);
  }
}
