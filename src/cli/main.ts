import { findUnchangedBuild } from "../workflows/compile/cache/cached-build.js";
import { removeTempFilesBesideInputs } from "../workflows/compile/cache/remove-temp-files.js";
import { reportInputs } from "../workflows/compile/watch/report-inputs-to-parent.js";
import type { ExitCode } from "./command.js";
import { removeSingleQuotes } from "./single-quotes.js";
import { withStdoutErrorHandling } from "./stdout-errors.js";

export function main(args: string[]): Promise<ExitCode> {
  return withStdoutErrorHandling(() => runOrReplay(removeSingleQuotes(args)));
}

/** A cached build is replayed here, before any other module is loaded. */
async function runOrReplay(args: string[]): Promise<ExitCode> {
  const cached = args[0] === "compile" ? findUnchangedBuild(args) : undefined;
  if (!cached) return (await import("./dispatch.js")).runCommandLine(args);
  removeTempFilesBesideInputs(cached.facts);
  reportInputs(() => cached.facts);
  for (const [stream, text] of cached.transcript) process[stream].write(text);
  return cached.exitCode;
}
