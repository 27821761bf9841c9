import { withAccessLog } from "../../disk/file-access-log.js";
import type { ParseCache } from "../../project/sources/parse-sources.js";
import type { BuildRequest } from "../../workflows/compile/build-request.js";
import type { InputSnapshot } from "../../workflows/compile/cache/cached-build.js";
import { takeInputSnapshot } from "../../workflows/compile/cache/save-cached-build.js";
import { planBuild } from "../../workflows/compile/plan-build.js";
import { buildInChild } from "../../workflows/compile/watch/build-in-child-process.js";
import { waitForChange } from "../../workflows/compile/watch/file-watcher.js";
import { hasLoadedUserScript } from "../../workflows/compile/watch/user-scripts.js";
import { EXIT, formatError, type ExitCode } from "../command.js";
import { finishBuild } from "../terminal/build-report.js";
import { print, printError } from "../terminal/output.js";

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
  const parseCache: ParseCache = new Map();
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"] as const)
    process.once(signal, () => controller.abort());

  while (!controller.signal.aborted) {
    print(`Building at ${new Date().toTimeString().slice(0, 8)} ----------------`, "----", "dim");
    const child = hasLoadedUserScript()
      ? await buildInChild(args, "inherit", controller.signal)
      : undefined;
    if (controller.signal.aborted) break;
    const inputs = child?.inputs ?? (await buildInProcess(createRequest, parseCache));
    print("Watching for changes. Stop with Ctrl+C.");
    await waitForChange([inputs], controller.signal);
  }
  return EXIT.success;
}

async function buildInProcess(
  createRequest: () => BuildRequest,
  parseCache: ParseCache,
): Promise<InputSnapshot> {
  const [, accessLog] = await withAccessLog(async () => {
    try {
      const request: BuildRequest = { ...createRequest(), parsed: parseCache };
      await finishBuild(request, await planBuild(request));
    } catch (error) {
      printError(formatError(error));
    }
  });
  return takeInputSnapshot(accessLog);
}
