import type { Commit, Operation } from "../repositories/log-entries.js";

/** A firehose event. Its `seq` is its position in the history, starting at 1. */
export interface RepoEvent {
  kind: "identity" | "account" | "commit" | "sync";
  seq: number;
  commit: Commit;
  previous?: Commit;
}

/** A Jetstream or Tap event. These streams send one for each operation of a commit. */
export interface RecordChange {
  seq: number;
  /** In microseconds, and unique. */
  time: number;
  event: RepoEvent;
  operation?: Operation;
}

/** Every event so far, so that a subscriber can start from any cursor. */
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
    const kinds: RepoEvent["kind"][] = previous
      ? ["commit"]
      : ["identity", "account", "commit", "sync"];
    for (const kind of kinds) {
      const event = { kind, seq: this.events.length + 1, commit, previous };
      this.events.push(event);
      for (const operation of kind === "commit" ? commit.operations : [undefined])
        this.changes.push({ seq: this.changes.length + 1, time: time++, event, operation });
    }
    for (const wake of [...this.waiting]) wake();
  }

  /** Also resolves when the signal is aborted. */
  waitForCommit(signal: AbortSignal): Promise<void> {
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

  /** Yields the items of `events` or `changes` from an index on, and then each new one as it is added. */
  async *follow<Item>(list: Item[], start: number, signal: AbortSignal): AsyncGenerator<Item> {
    for (let index = start; !signal.aborted; ) {
      const item = list[index];
      if (item === undefined) await this.waitForCommit(signal);
      else {
        yield item;
        // A long replay must not keep requests waiting.
        if (++index % 100 === 0) await new Promise(setImmediate);
      }
    }
  }
}

export const microsecondsToIso = (microseconds: number): string =>
  new Date(Math.floor(microseconds / 1000)).toISOString();
