import { describeError } from "../common/describe-error.js";

const REMEMBERED = 50;
/** A message can quote a key or value of many megabytes. */
const MAX_LENGTH = 20_000;

/** Something that happened in the sandbox, in a line. */
export interface Happening {
  kind: "write" | "refusal" | "warning" | "notice";
  text: string;
  time: number;
  /** Of the record that was written. */
  uri?: string;
}

export class Activity {
  /** The newest first. */
  readonly recent: Happening[] = [];
  readonly listeners = new Set<(happening: Happening) => void>();

  tell(kind: Happening["kind"], text: string, uri?: string): void {
    const happening = { kind, text: truncated(text), time: Date.now(), uri };
    this.recent.unshift(happening);
    this.recent.splice(REMEMBERED);
    for (const listener of this.listeners) {
      try {
        listener(happening);
      } catch {
        // A listener that throws, such as a user's onLog, must not fail the write or task that is being logged.
      }
    }
  }

  /** Runs a task that nothing awaits. If it fails, that is a warning instead of an unhandled rejection. */
  runInBackground(name: string, task: () => Promise<unknown>): void {
    task().catch((error: unknown) =>
      this.tell(
        "warning",
        `${name} stopped: ${describeError(error)}. Restart the sandbox to resume it.`,
      ),
    );
  }
}

function truncated(text: string): string {
  // Copied through a buffer, because a slice would keep the whole string in memory.
  return text.length > MAX_LENGTH ? `${Buffer.from(text.slice(0, MAX_LENGTH)).toString()}…` : text;
}
