import { line } from "./output.js";
import { reportOnce } from "./transcript.js";

/** What the gate has to say. It is no warning, so it fails no build, and the next has nothing to repeat. */
export function tellOfCopy(message: string): void {
  reportOnce(
    () => line(process.stderr, message, "note:", "yellow"),
    () => {},
  );
}
