import type { Transcript } from "../../workflows/compile/cache/stored-build.js";

/** Keeps what a build would print if it ran again at once. */

let transcript: Transcript | undefined;
let audience: "both" | "now" | "next time" = "both";

export async function withTranscript<T>(work: () => Promise<T>): Promise<[T, Transcript]> {
  const kept: Transcript = (transcript = []);
  try {
    return [await work(), kept];
  } finally {
    transcript = undefined;
  }
}

/** Returns whether the text is to be printed now. */
export function transcribe(stream: NodeJS.WriteStream, text: string): boolean {
  if (audience !== "now") transcript?.push([stream === process.stdout ? "stdout" : "stderr", text]);
  return audience !== "next time";
}

/** For a report of changes, where the next build would have none to report. */
export function reportOnce(now: () => void, nextTime: () => void): void {
  try {
    audience = "now";
    now();
    audience = "next time";
    nextTime();
  } finally {
    audience = "both";
  }
}
