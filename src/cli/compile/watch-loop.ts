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
 * Rebuilds whenever anything changes that the last build read or looked for.
 * @param createRequest Called for each build, since the configuration may have changed.
 * @param args The arguments that make `compile` run the same build once.
 */
export async function watchProject(
  createRequest: () => BuildRequest,
  args: string[],
): Promise<ExitCode> {
  // A usage error ends the command here. Later it is only reported, as it may come from a checkout in progress.
  createRequest();
  const parseCache: ParsedSources = new Map();
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"] as const)
    process.once(signal, () => controller.abort());

  while (!controller.signal.aborted) {
    say(`Building at ${new Date().toTimeString().slice(0, 8)} ----------------`, "----", "dim");
    const child = hasLoadedUserScript()
      ? await buildInChild(args, "inherit", controller.signal)
      : undefined;
    if (controller.signal.aborted) break;
    const inputs = child?.inputs ?? (await buildInProcess(createRequest, parseCache));
    say("Watching for changes. Stop with Ctrl+C.");
    await waitForChange([inputs], controller.signal);
  }
  return EXIT.fine;
}

async function buildInProcess(
  createRequest: () => BuildRequest,
  parseCache: ParsedSources,
): Promise<Facts> {
  const [, accessLog] = await withJournal(async () => {
    try {
      const request: BuildRequest = { ...createRequest(), parsed: parseCache };
      await finishBuild(request, await planBuild(request));
    } catch (error) {
      fail(explain(error));
    }
  });
  return factsAfter(accessLog);
}
