import type { Account } from "../accounts.js";
import { LIMITS } from "../limits.js";
import type { RecordWrite, Writer } from "./writer.js";

/** Writes many records in few commits, and keeps their order. */
export class Bulk {
  private account?: Account;
  private writes: RecordWrite[] = [];

  constructor(private readonly writer: Writer) {}

  async add(account: Account, write: RecordWrite): Promise<void> {
    if (account !== this.account || this.writes.length === LIMITS.writesInBatch) await this.flush();
    this.account = account;
    this.writes.push(write);
  }

  async flush(): Promise<void> {
    if (!this.account || this.writes.length === 0) return;
    await this.writer.write(this.account, this.writes.splice(0), { isBulk: true });
    // Requests and signals get their turn.
    await new Promise(setImmediate);
  }
}
