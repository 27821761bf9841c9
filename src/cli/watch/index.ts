import { setTimeout as sleep } from "node:timers/promises";
import { withJournal } from "../../disk/journal.js";
import { factsAfter } from "../../project/cache/store.js";
import { stillHold } from "../../project/cache/stored-build.js";
import { planBuild } from "../../project/compile/plan.js";
import type { BuildRequest } from "../../project/compile/request.js";
import type { ParsedSources } from "../../project/compile/sources.js";
import { EXIT, explain, type ExitCode } from "../command.js";
import { finishBuild } from "../terminal/build-report.js";
import { fail, say } from "../terminal/output.js";
import { Lookout } from "./lookout.js";

/** Editors save in several steps. */
const SETTLE_MS = 40;

/**
 * Builds again when anything that the last build saw, or looked for, is no longer so.
 * @param describe Called for each build, since the configuration may have changed.
 */
export async function watchProject(describe: () => BuildRequest): Promise<ExitCode> {
  // A wrong call ends here. Later, the same fault may be only a checkout that is under way.
  describe();
  const parsed: ParsedSources = new Map();
  const lookout = new Lookout();
  let isStopped = false;
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.once(signal, () => {
      isStopped = true;
      lookout.wake();
    });
  }

  while (!isStopped) {
    say(`Building at ${new Date().toTimeString().slice(0, 8)} ----------------`, "----", "dim");
    const [, seen] = await withJournal(async () => {
      try {
        const request = { ...describe(), parsed };
        await finishBuild(request, await planBuild(request));
      } catch (error) {
        fail(explain(error));
      }
    });
    // Other tools fill a target's folder too, as Cargo does, and that is no reason to build.
    seen.listings = seen.listings.filter(({ extension }) => extension !== "");
    const facts = factsAfter(seen);
    lookout.follow(seen);
    say("Watching for changes. Stop with Ctrl+C.");
    await sleep(SETTLE_MS);
    while (!isStopped && stillHold(facts)) {
      await lookout.nextEvent();
      await sleep(SETTLE_MS);
      // Folders may have come or gone.
      lookout.follow(seen);
    }
  }
  lookout.close();
  return EXIT.fine;
}
