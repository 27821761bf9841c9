import { removeLeftoversAround } from "../workflows/compile/cache/leftovers.js";
import { findUnchangedBuild } from "../workflows/compile/cache/stored-build.js";
import { reportInputs } from "../workflows/compile/watch/report-inputs.js";
import type { ExitCode } from "./command.js";
import { withStandardOutput } from "./standard-output.js";

export function main(args: string[]): Promise<ExitCode> {
  return withStandardOutput(() => runOrReplay(args));
}

/** A cached build is replayed here, before any other module is loaded. */
async function runOrReplay(args: string[]): Promise<ExitCode> {
  const cached = args[0] === "compile" ? findUnchangedBuild(args) : undefined;
  if (!cached) return (await import("./dispatch.js")).run(args);
  removeLeftoversAround(cached.facts);
  reportInputs(() => cached.facts);
  for (const [stream, text] of cached.transcript) process[stream].write(text);
  return cached.exitCode;
}
