import { UserError } from "../../common/errors.js";
import { linesOfSome, listSome } from "../../common/text.js";
import { shownPath, type JsonFile } from "../../disk/read.js";
import { Inventory } from "../../project/inventory/inventory.js";
import { Lexicons } from "../../project/inventory/lexicons.js";
import { recordFolderOwner } from "../../workflows/generate/folder-owner.js";
import { applyRefreshes, type Refresh } from "../../workflows/generate/folder.js";
import { listedJobs, type Job } from "../../workflows/generate/jobs.js";
import { isWholeProject, planGeneration } from "../../workflows/generate/plan.js";
import { EXIT, type ExitCode } from "../command.js";
import { tellOfCopy } from "./copies.js";
import { fail, note, say, warn } from "./output.js";
import { reportOnce } from "./transcript.js";

const MAX_CHANGES_SHOWN = 20;

interface GenerationOptions {
  check?: boolean;
  warnAsError?: boolean;
  beforeBuild?: JsonFile[];
}

/** Generates the targets and reports what changed. With `check`, only reports what is out of date. */
export async function runGeneration(
  inventory: Inventory,
  jobs: Job[],
  { check, warnAsError, beforeBuild }: GenerationOptions,
): Promise<ExitCode> {
  const { project } = inventory;
  let warningCount = 0;
  const onWarning = (message: string): void => {
    warningCount++;
    (warnAsError ? fail : warn)(message);
  };
  const updates = await planGeneration(
    new Lexicons(inventory, onWarning),
    jobs,
    onWarning,
    beforeBuild,
  );
  if (warnAsError && warningCount > 0)
    throw new UserError("Nothing was generated, because warnings count as errors.");
  if (check) return updates.map(reportWhetherUpToDate).every(Boolean) ? EXIT.fine : EXIT.findings;

  applyRefreshes(project.root, updates, tellOfCopy);
  for (const update of updates) recordFolderOwner(project, update);
  for (const {
    target,
    folder,
    files: fileCount,
    writes,
    deletions,
    changes: apiChanges,
  } of updates) {
    if (apiChanges.length > 0)
      reportOnce(
        () => note(describeChanges(target, apiChanges)),
        () => {},
      );
    const summarize = (written: number, removed: string): void =>
      say(
        `Generated ${target} in ${shownPath(folder)}: ${written} written, ${fileCount - written} unchanged${removed}.`,
      );
    reportOnce(
      () => summarize(writes.size, deletions.length ? `, ${deletions.length} removed` : ""),
      () => summarize(0, ""),
    );
  }
  return EXIT.fine;
}

function describeChanges(target: string, apiChanges: string[]): string {
  return [
    `Code that uses the generated ${target} has to follow these changes:`,
    ...linesOfSome(apiChanges, MAX_CHANGES_SHOWN),
  ].join("\n");
}

function reportWhetherUpToDate(update: Refresh): boolean {
  const { target, folder, writes, deletions } = update;
  const changed = [...writes.keys(), ...deletions].map(shownPath);
  if (changed.length === 0) {
    say(`${target} in ${shownPath(folder)} is up to date.`);
    return true;
  }
  const edited = [...update.losses.keys()].map(shownPath);
  const advice = edited.length
    ? `Someone has edited ${listSome(edited)}. To keep that, move it to a file of your own. Then run this without --check, which keeps a copy.`
    : "Run this without --check.";
  fail(`${target} is out of date: ${listSome(changed)}. ${advice}`);
  return false;
}

/** @param built The inventory from before the build. */
export async function runListedTargets(
  built: Inventory,
  check?: boolean,
  warnAsError?: boolean,
): Promise<ExitCode> {
  const { project, defined: sourceNsids } = built;
  if (isWholeProject(built))
    return runGeneration(new Inventory(project, sourceNsids), listedJobs(project), {
      check,
      warnAsError,
      beforeBuild: built.folder.files,
    });
  note(
    "The project's targets are left alone, since this builds only part of it, or into another folder.",
  );
  return EXIT.fine;
}
