import { listSome } from "../../common/text.js";
import { shownPath } from "../../disk/read.js";
import { applyRefresh } from "../../project/generated-folder.js";
import { listedJobs, planGeneration, type Job } from "../../project/generation.js";
import { lexiconsOf } from "../../project/lexicons.js";
import type { Project } from "../../project/project.js";
import { EXIT, type ExitCode } from "../command.js";
import { fail, say, warn } from "./output.js";
import { reportOnce } from "./transcript.js";

/** Generates the targets and says what changed, or with `check` says what is out of date. */
export async function runGeneration(
  project: Project,
  jobs: Job[],
  check = false,
): Promise<ExitCode> {
  const refreshes = await planGeneration(lexiconsOf(project, warn), jobs, warn);
  let exitCode: ExitCode = EXIT.fine;
  for (const refresh of refreshes) {
    const { target, folder, files, writes, deletions } = refresh;
    const changed = [...writes.keys(), ...deletions].map(shownPath);
    if (!check) {
      applyRefresh(refresh);
      const summarize = (written: number, removed: string): void =>
        say(
          `Generated ${target} in ${shownPath(folder)}: ${written} written, ${files - written} unchanged${removed}.`,
        );
      reportOnce(
        () => summarize(writes.size, deletions.length ? `, ${deletions.length} removed` : ""),
        () => summarize(0, ""),
      );
    } else if (changed.length === 0) {
      say(`${target} in ${shownPath(folder)} is up to date.`);
    } else {
      fail(`${target} is out of date: ${listSome(changed)}. Run this without --check.`);
      exitCode = EXIT.findings;
    }
  }
  return exitCode;
}

export function runListedTargets(project: Project, check?: boolean): Promise<ExitCode> {
  return runGeneration(project, listedJobs(project), check);
}
