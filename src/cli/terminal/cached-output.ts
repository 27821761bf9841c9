/** Records what a build would print if it were run again at once, so that the cache can replay it. */

import type { Transcript } from "../../workflows/compile/cache/cached-build.js";

let transcript: Transcript | undefined;
let destination: "both" | "terminal" | "transcript" = "both";

export async function withTranscript<T>(work: () => Promise<T>): Promise<[T, Transcript]> {
  const recorded: Transcript = (transcript = []);
  try {
    return [await work(), recorded];
  } finally {
    transcript = undefined;
  }
}

/** Adds text to the transcript, and returns whether it should also be printed now. */
export function recordOutput(stream: NodeJS.WriteStream, text: string): boolean {
  if (destination !== "terminal")
    transcript?.push([stream === process.stdout ? "stdout" : "stderr", text]);
  return destination !== "transcript";
}

/** Prints the output of `now`, but records that of `onReplay`, since a repeated build has no changes to report. */
export function reportOnce(now: () => void, onReplay: () => void): void {
  try {
    destination = "terminal";
    now();
    destination = "transcript";
    onReplay();
  } finally {
    destination = "both";
  }
}
