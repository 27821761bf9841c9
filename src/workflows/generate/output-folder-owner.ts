/** Stops two projects from generating the same target into one folder, where each would delete the other's files. */

import { dirname, join, relative } from "node:path";
import { UserError } from "../../common/errors.js";
import { objectAt } from "../../common/json.js";
import { formatTruncatedList } from "../../common/text.js";
import { WorkTree } from "../../disk/git/work-tree.js";
import { isOutside, toDisplayPath } from "../../disk/paths.js";
import { listFiles, listFoldersUpToRoot, tryReadDir, tryStat } from "../../disk/tracked-fs.js";
import { OutputHistory } from "../../disk/write/output-history.js";
import { StateStore } from "../../disk/write/state-files.js";
import { CONFIG_NAME } from "../../library/library-names.js";
import { getProjectLayout, realPath } from "../../project/file-layout.js";
import { resolveProject, type Project } from "../../project/project.js";
import { getConfiguredJobs } from "./configured-targets.js";
import { listGeneratedFiles, type TargetPlan } from "./target-folder.js";

const RECORD_NAME = "generated-by";

type TargetFolder = Pick<TargetPlan, "target" | "folder">;

/** The project that last generated a target into a folder on this machine. */
interface Owner extends Pick<Project, "root" | "folder"> {
  /** Its configuration named the folder, as opposed to `--out`. */
  wasListed: boolean;
}

/**
 * Throws if the plan would replace or delete the output of another project that still exists.
 * @param getOwnNsids Returns the lexicons that this project has, or had before its latest changes.
 */
export function assertFolderNotShared(
  project: Project,
  plan: TargetPlan,
  getOwnNsids: () => string[],
): void {
  const affected = [...plan.writes.keys(), ...plan.deletions].filter((path) => tryStat(path));
  if (affected.length === 0) return;
  const owner = readOwner(plan);
  if (owner && isSameProject(owner, project)) return;

  const other = owner && isStillOwner(owner, project, plan) ? owner : findInConfigs(project, plan);
  if (!other && (owner || !holdsForeignOutput(project, plan, getOwnNsids))) return;
  const { target, folder } = plan;
  const where = other ? `, in ${toDisplayPath(other.root)},` : "";
  throw new UserError(
    [
      `Another project${where} also generates ${target} into ${toDisplayPath(folder)}. Nothing was generated, because this would replace or delete ${formatTruncatedList(affected.map(toDisplayPath), 3)}.`,
      "  Give each project a folder of its own, or generate from one project and add the other's lexicons with --include.",
      "  If the other project no longer uses this folder, delete the generated files there and run this again.",
    ].join("\n"),
  );
}

export function recordFolderOwner(project: Project, output: TargetFolder): void {
  const location = locateRecord(output);
  if (!location) return;
  const { records, key } = location;
  const owners = objectAt(records.read(RECORD_NAME), "owners");
  const owner = {
    root: records.toStoredPath(realPath(project.root)),
    folder: records.toStoredPath(realPath(project.folder)),
    wasListed: listsTarget(project, output),
  };
  if (JSON.stringify(owners?.[key]) !== JSON.stringify(owner))
    records.write(RECORD_NAME, { owners: { ...owners, [key]: owner } });
}

/** The record is kept above the output folder, where every project that writes there finds the same one. */
function locateRecord({
  target,
  folder,
}: TargetFolder): { records: StateStore; key: string } | undefined {
  const real = realPath(folder);
  const canHoldRecord = (each: string): boolean =>
    !!(tryStat(join(each, "node_modules")) ?? tryStat(join(each, ".git")));
  const recordRoot = listFoldersUpToRoot(real).find(canHoldRecord);
  if (recordRoot === undefined) return undefined;
  const records = new StateStore(recordRoot);
  return { records, key: `${target} ${records.toStoredPath(real)}` };
}

function readOwner(output: TargetFolder): Owner | undefined {
  const location = locateRecord(output);
  const stored =
    location && objectAt(objectAt(location.records.read(RECORD_NAME), "owners"), location.key);
  if (!location || !stored) return undefined;
  return {
    root: location.records.fromStoredPath(String(stored.root)),
    folder: location.records.fromStoredPath(String(stored.folder)),
    wasListed: stored.wasListed === true,
  };
}

/** One project may be run on another lexicon folder, and one lexicon folder may be used from other working folders. */
function isSameProject(other: Pick<Project, "root" | "folder">, project: Project): boolean {
  return (
    realPath(other.root) === realPath(project.root) ||
    (realPath(other.folder) === realPath(project.folder) && !tryStat(join(other.root, CONFIG_NAME)))
  );
}

/** False once the owner has been renamed, moved or pointed at another folder. */
function isStillOwner(owner: Owner, project: Project, output: TargetFolder): boolean {
  if (owner.wasListed) {
    // The search for a configuration goes upwards, and may find the same project in its new place.
    const found = loadProject(owner.root);
    return getConfigPath(found) !== getConfigPath(project) && listsTarget(found, output);
  }
  return !!tryStat(owner.folder)?.isDirectory() && listFiles(owner.folder, ".json").length > 0;
}

/** A fresh clone has no record, so this looks at the repository's projects and at those beside this one. */
function findInConfigs(project: Project, output: TargetFolder): Project | undefined {
  const root = realPath(project.root);
  const inRepository = WorkTree.containing(output.folder)?.findFilesNamed(CONFIG_NAME) ?? [];
  const siblings = isOutsideProject(project, output)
    ? tryReadDir(dirname(root)).map((name) => join(dirname(root), name))
    : [];
  return [...new Set([...inRepository.map(dirname), ...siblings])]
    .filter((folder) => tryStat(join(folder, CONFIG_NAME)))
    .filter((folder) => realPath(join(folder, CONFIG_NAME)) !== getConfigPath(project))
    .map(loadProject)
    .find(
      (other) => hasLexicons(other) && !isSameProject(other, project) && listsTarget(other, output),
    );
}

/**
 * The last resort, with no record or configuration: this project did not write the files, and they mention none of
 * its lexicons.
 */
function holdsForeignOutput(
  project: Project,
  output: TargetFolder,
  getOwnNsids: () => string[],
): boolean {
  if (!isOutsideProject(project, output)) return false;
  const files = listGeneratedFiles(output.target, output.folder);
  const history = new OutputHistory(project.root);
  if (files.some(({ path, text }) => history.isRecognized(path, text))) return false;
  return !getOwnNsids().some((nsid) => files.some(({ text }) => text.includes(nsid)));
}

function isOutsideProject({ root }: Project, { folder }: TargetFolder): boolean {
  return isOutside(relative(realPath(root), realPath(folder)));
}

/** A configuration that is only extended by others is not a project. */
function hasLexicons({ layout, folder }: Project): boolean {
  return !!(tryStat(folder) ?? (layout && tryStat(layout.entry)));
}

function getConfigPath({ layout }: Project): string | undefined {
  return layout?.config && realPath(layout.config.path);
}

function loadProject(root: string): Project {
  return resolveProject(getProjectLayout(root), {});
}

function listsTarget(project: Project, { target, folder }: TargetFolder): boolean {
  return getConfiguredJobs(project).some(
    (job) => job.target === target && realPath(job.out) === realPath(folder),
  );
}
