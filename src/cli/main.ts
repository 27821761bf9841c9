import { findUnchangedBuild } from "../project/cache/stored-build.js";
import type { ExitCode } from "./command.js";

const ignore = (): void => {};

/** A build with nothing to do is answered here, before anything else is loaded. */
export async function main(args: string[]): Promise<ExitCode> {
  for (const stream of [process.stdout, process.stderr]) {
    // `| head` closes the pipe early, which is no reason to stop halfway through the work.
    stream.off("error", ignore).on("error", ignore);
  }
  const stored = args[0] === "compile" ? findUnchangedBuild(args) : undefined;
  if (!stored) return (await import("./dispatch.js")).run(args);
  for (const [stream, text] of stored.transcript) process[stream].write(text);
  return stored.exitCode;
}
