import { removeLeftoversAround } from "../project/cache/leftovers.js";
import { findUnchangedBuild } from "../project/cache/stored-build.js";
import type { ExitCode } from "./command.js";
import { withStandardOutput } from "./standard-output.js";
import { reportInputs } from "./watch/report-inputs.js";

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
