import { line } from "./output.js";
import { reportOnce } from "./transcript.js";

/** Prints a note about a backup. It is not a warning, so it never fails a build, and a cached build does not repeat it. */
export function tellOfCopy(message: string): void {
  reportOnce(
    () => line(process.stderr, message, "note:", "yellow"),
    () => {},
  );
}
