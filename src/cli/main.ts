import { removeLeftoversAround } from "../workflows/compile/cache/leftovers.js";
import { findUnchangedBuild } from "../workflows/compile/cache/stored-build.js";
import { reportInputs } from "../workflows/compile/watch/report-inputs.js";
import type { ExitCode } from "./command.js";
import { withStandardOutput } from "./standard-output.js";

export function main(args: string[]): Promise<ExitCode> {
  return withStandardOutput(() => answer(args));
}

/** A build with nothing to do is answered here, before anything else is loaded. */
async function answer(args: string[]): Promise<ExitCode> {
  const stored = args[0] === "compile" ? findUnchangedBuild(args) : undefined;
  if (!stored) return (await import("./dispatch.js")).run(args);
  removeLeftoversAround(stored.facts);
  reportInputs(() => stored.facts);
  for (const [stream, text] of stored.transcript) process[stream].write(text);
  return stored.exitCode;
}
