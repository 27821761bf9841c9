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

const MOST_CHANGES = 20;

/** Generates the targets and says what changed, or with `check` says what is out of date. */
export async function runGeneration(
  inventory: Inventory,
  jobs: Job[],
  {
    check,
    warnAsError,
    beforeBuild,
  }: { check?: boolean; warnAsError?: boolean; beforeBuild?: JsonFile[] },
): Promise<ExitCode> {
  const { project } = inventory;
  let warnings = 0;
  const report = (message: string): void => {
    warnings++;
    (warnAsError ? fail : warn)(message);
  };
  const refreshes = await planGeneration(
    new Lexicons(inventory, report),
    jobs,
    report,
    beforeBuild,
  );
  if (warnAsError && warnings > 0)
    throw new UserError("Nothing was generated, because warnings count as errors.");
  if (check)
    return refreshes.filter((each) => !isUpToDate(each)).length ? EXIT.findings : EXIT.fine;

  applyRefreshes(project.root, refreshes, tellOfCopy);
  for (const refresh of refreshes) recordFolderOwner(project, refresh);
  for (const { target, folder, files, writes, deletions, changes } of refreshes) {
    if (changes.length > 0)
      reportOnce(
        () => note(describeChanges(target, changes)),
        () => {},
      );
    const summarize = (written: number, removed: string): void =>
      say(
        `Generated ${target} in ${shownPath(folder)}: ${written} written, ${files - written} unchanged${removed}.`,
      );
    reportOnce(
      () => summarize(writes.size, deletions.length ? `, ${deletions.length} removed` : ""),
      () => summarize(0, ""),
    );
  }
  return EXIT.fine;
}

function describeChanges(target: string, changes: string[]): string {
  return [
    `Code that uses the generated ${target} has to follow these changes:`,
    ...linesOfSome(changes, MOST_CHANGES),
  ].join("\n");
}

function isUpToDate(refresh: Refresh): boolean {
  const { target, folder, writes, deletions } = refresh;
  const changed = [...writes.keys(), ...deletions].map(shownPath);
  if (changed.length === 0) {
    say(`${target} in ${shownPath(folder)} is up to date.`);
    return true;
  }
  const edited = [...refresh.losses.keys()].map(shownPath);
  const advice = edited.length
    ? `Someone has edited ${listSome(edited)}. To keep that, move it to a file of your own. Then run this without --check, which keeps a copy.`
    : "Run this without --check.";
  fail(`${target} is out of date: ${listSome(changed)}. ${advice}`);
  return false;
}

/** @param built What the folder held before the build. */
export async function runListedTargets(
  built: Inventory,
  check?: boolean,
  warnAsError?: boolean,
): Promise<ExitCode> {
  const { project, defined } = built;
  if (isWholeProject(built))
    return runGeneration(new Inventory(project, defined), listedJobs(project), {
      check,
      warnAsError,
      beforeBuild: built.folder.files,
    });
  note(
    "The project's targets are left alone, since this builds only part of it, or into another folder.",
  );
  return EXIT.fine;
}
