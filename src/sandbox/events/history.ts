import type { Commit, Operation } from "../repositories/entries.js";

/** An event of the firehose. Its `seq` is its place in the list, from 1. */
export interface RepoEvent {
  kind: "identity" | "account" | "commit" | "sync";
  seq: number;
  commit: Commit;
  previous?: Commit;
}

/** An event of Jetstream and Tap, which have one for each operation. */
export interface RecordChange {
  seq: number;
  /** In microseconds. No two have the same. */
  time: number;
  event: RepoEvent;
  operation?: Operation;
}

/** All that has happened, for any cursor to start from. */
export class EventHistory {
  readonly events: RepoEvent[] = [];
  readonly changes: RecordChange[] = [];
  private readonly waiting = new Set<() => void>();

  nextTime(earliest = Date.now() * 1000): number {
    return Math.max(earliest, (this.changes.at(-1)?.time ?? 0) + 1);
  }

  /** An account's first commit comes with the events that a PDS sends for a new account. */
  add(commit: Commit, previous: Commit | undefined): void {
    let { time } = commit;
    for (const kind of previous
      ? (["commit"] as const)
      : (["identity", "account", "commit", "sync"] as const)) {
      const event = { kind, seq: this.events.length + 1, commit, previous };
      this.events.push(event);
      for (const operation of kind === "commit" ? commit.operations : [undefined])
        this.changes.push({ seq: this.changes.length + 1, time: time++, event, operation });
    }
    for (const wake of [...this.waiting]) wake();
  }

  /** Resolves at the next commit, or when the signal ends the wait. */
  next(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.waiting.delete(wake);
        signal.removeEventListener("abort", wake);
        resolve();
      };
      if (signal.aborted) return resolve();
      this.waiting.add(wake);
      signal.addEventListener("abort", wake);
    });
  }

  /** The items of one of the two lists from an index on, and then those that come. */
  async *follow<Item>(list: Item[], start: number, signal: AbortSignal): AsyncGenerator<Item> {
    for (let at = start; !signal.aborted; ) {
      const item = list[at];
      if (item === undefined) await this.next(signal);
      else {
        yield item;
        // A long replay must not keep requests waiting.
        if (++at % 100 === 0) await new Promise(setImmediate);
      }
    }
  }
}

export const isoTimeOf = (microseconds: number): string =>
  new Date(Math.floor(microseconds / 1000)).toISOString();
