import { withJournal } from "../../disk/journal.js";
import type { ParsedSources } from "../../project/sources/parse.js";
import { factsAfter } from "../../workflows/compile/cache/store.js";
import type { Facts } from "../../workflows/compile/cache/stored-build.js";
import { planBuild } from "../../workflows/compile/plan.js";
import type { BuildRequest } from "../../workflows/compile/request.js";
import { buildInChild } from "../../workflows/compile/watch/child-build.js";
import { waitForChange } from "../../workflows/compile/watch/file-watcher.js";
import { hasLoadedUserScript } from "../../workflows/compile/watch/user-scripts.js";
import { EXIT, explain, type ExitCode } from "../command.js";
import { finishBuild } from "../terminal/build-report.js";
import { fail, say } from "../terminal/output.js";

/**
 * Builds again when anything that the last build saw, or looked for, is no longer so.
 * @param describe Called for each build, since the configuration may have changed.
 * @param args Make `compile` do the same build once.
 */
export async function watchProject(
  describe: () => BuildRequest,
  args: string[],
): Promise<ExitCode> {
  // A wrong call ends here. Later, the same fault may be only a checkout that is under way.
  describe();
  const parsed: ParsedSources = new Map();
  const stopping = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.once(signal, () => stopping.abort());

  while (!stopping.signal.aborted) {
    say(`Building at ${new Date().toTimeString().slice(0, 8)} ----------------`, "----", "dim");
    const child = hasLoadedUserScript()
      ? await buildInChild(args, "inherit", stopping.signal)
      : undefined;
    if (stopping.signal.aborted) break;
    const inputs = child?.inputs ?? (await buildHere(describe, parsed));
    say("Watching for changes. Stop with Ctrl+C.");
    await waitForChange([inputs], stopping.signal);
  }
  return EXIT.fine;
}

async function buildHere(describe: () => BuildRequest, parsed: ParsedSources): Promise<Facts> {
  const [, seen] = await withJournal(async () => {
    try {
      const request = { ...describe(), parsed };
      await finishBuild(request, await planBuild(request));
    } catch (error) {
      fail(explain(error));
    }
  });
  return factsAfter(seen);
}
