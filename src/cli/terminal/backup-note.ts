import { reportOnce } from "./cached-output.js";
import { writeLine } from "./output.js";

/** Prints a note about a backup. It is not a warning, so it never fails a build, and a cached build does not repeat it. */
export function printBackupNote(message: string): void {
  reportOnce(
    () => writeLine(process.stderr, message, "note:", "yellow"),
    () => {},
  );
}
