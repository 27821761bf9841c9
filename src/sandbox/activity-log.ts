import { describeError } from "../common/describe-error.js";

const MAX_RECENT_EVENTS = 50;
/** A message can quote a key or value of many megabytes. */
const MAX_LENGTH = 20_000;

/** One line of the activity log, which the terminal and the home page show. */
export interface LogEvent {
  kind: "write" | "error" | "warning" | "info";
  text: string;
  time: number;
  /** The AT-URI of the record that was written. */
  uri?: string;
}

export class ActivityLog {
  /** Newest first. */
  readonly recent: LogEvent[] = [];
  readonly listeners = new Set<(event: LogEvent) => void>();

  log(kind: LogEvent["kind"], text: string, uri?: string): void {
    const event = { kind, text: truncate(text), time: Date.now(), uri };
    this.recent.unshift(event);
    this.recent.splice(MAX_RECENT_EVENTS);
    for (const listener of this.listeners) {
      try {
        listener(event);
      } catch {
        // A listener that throws, such as a user's onLog, must not fail the write or task that is being logged.
      }
    }
  }

  /** Runs a task that nothing awaits. If it fails, that is a warning instead of an unhandled rejection. */
  runInBackground(name: string, task: () => Promise<unknown>): void {
    task().catch((error: unknown) =>
      this.log(
        "warning",
        `${name} stopped: ${describeError(error)}. Restart the sandbox to resume it.`,
      ),
    );
  }
}

function truncate(text: string): string {
  // Copied through a buffer, because a slice would keep the whole string in memory.
  return text.length > MAX_LENGTH ? `${Buffer.from(text.slice(0, MAX_LENGTH)).toString()}…` : text;
}
