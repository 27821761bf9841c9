import { UserError } from "../../common/errors.js";
import { formatTruncatedLines, formatTruncatedList } from "../../common/text.js";
import type { JsonFile } from "../../disk/json-files.js";
import { toDisplayPath } from "../../disk/paths.js";
import { Inventory } from "../../project/inventory/inventory.js";
import { ProjectLexicons } from "../../project/inventory/project-lexicons.js";
import {
  getConfiguredJobs,
  type GenerateJob,
} from "../../workflows/generate/configured-targets.js";
import { recordFolderOwner } from "../../workflows/generate/output-folder-owner.js";
import { isWholeProject, planGeneration } from "../../workflows/generate/plan-generation.js";
import { applyTargetPlans, type TargetPlan } from "../../workflows/generate/target-folder.js";
import { EXIT, type ExitCode } from "../command.js";
import { printBackupNote } from "./backup-note.js";
import { reportOnce } from "./cached-output.js";
import { print, printError, printNote, printWarning } from "./output.js";

const MAX_CHANGES_SHOWN = 20;

interface GenerationOptions {
  check?: boolean;
  warnAsError?: boolean;
  beforeBuild?: JsonFile[];
}

/** Generates the targets and reports what changed. With `check`, only reports what is out of date. */
export async function runGeneration(
  inventory: Inventory,
  jobs: GenerateJob[],
  { check, warnAsError, beforeBuild }: GenerationOptions,
): Promise<ExitCode> {
  const { project } = inventory;
  let warningCount = 0;
  const onWarning = (message: string): void => {
    warningCount++;
    (warnAsError ? printError : printWarning)(message);
  };
  const updates = await planGeneration(
    new ProjectLexicons(inventory, onWarning),
    jobs,
    onWarning,
    beforeBuild,
  );
  if (warnAsError && warningCount > 0)
    throw new UserError("Nothing was generated, because warnings count as errors.");
  if (check) return updates.map(reportWhetherUpToDate).every(Boolean) ? EXIT.success : EXIT.error;

  applyTargetPlans(project.root, updates, printBackupNote);
  for (const update of updates) recordFolderOwner(project, update);
  for (const { target, folder, fileCount, writes, deletions, apiChanges } of updates) {
    if (apiChanges.length > 0)
      reportOnce(
        () => printNote(describeChanges(target, apiChanges)),
        () => {},
      );
    const summarize = (written: number, removed: string): void =>
      print(
        `Generated ${target} in ${toDisplayPath(folder)}: ${written} written, ${fileCount - written} unchanged${removed}.`,
      );
    reportOnce(
      () => summarize(writes.size, deletions.length ? `, ${deletions.length} removed` : ""),
      () => summarize(0, ""),
    );
  }
  return EXIT.success;
}

function describeChanges(target: string, apiChanges: string[]): string {
  return [
    `Code that uses the generated ${target} has to follow these changes:`,
    ...formatTruncatedLines(apiChanges, MAX_CHANGES_SHOWN),
  ].join("\n");
}

function reportWhetherUpToDate(update: TargetPlan): boolean {
  const { target, folder, writes, deletions } = update;
  const changed = [...writes.keys(), ...deletions].map(toDisplayPath);
  if (changed.length === 0) {
    print(`${target} in ${toDisplayPath(folder)} is up to date.`);
    return true;
  }
  const edited = [...update.losses.keys()].map(toDisplayPath);
  const advice = edited.length
    ? `Someone has edited ${formatTruncatedList(edited)}. To keep that, move it to a file of your own. Then run this without --check, which keeps a copy.`
    : "Run this without --check.";
  printError(`${target} is out of date: ${formatTruncatedList(changed)}. ${advice}`);
  return false;
}

/** @param built The inventory from before the build. */
export async function runConfiguredTargets(
  built: Inventory,
  check?: boolean,
  warnAsError?: boolean,
): Promise<ExitCode> {
  const { project, sourceNsids } = built;
  if (isWholeProject(built))
    return runGeneration(new Inventory(project, sourceNsids), getConfiguredJobs(project), {
      check,
      warnAsError,
      beforeBuild: built.folder.files,
    });
  printNote(
    "The project's targets are left alone, since this builds only part of it, or into another folder.",
  );
  return EXIT.success;
}
