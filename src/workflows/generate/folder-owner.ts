/** Stops two projects from generating the same target into one folder, where each would delete the other's files. */

import { dirname, join, relative } from "node:path";
import { UserError } from "../../common/errors.js";
import { objectAt } from "../../common/json.js";
import { listSome } from "../../common/text.js";
import { foldersUp, listFiles, namesIn, statOf } from "../../disk/files.js";
import { WorkTree } from "../../disk/git/committed.js";
import { isOutside, shownPath } from "../../disk/read.js";
import { OwnRecords } from "../../disk/write/own-files.js";
import { Receipts } from "../../disk/write/receipts.js";
import { CONFIG_NAME } from "../../library/names.js";
import { layoutOf, realPath } from "../../project/layout.js";
import { describeProject, type Project } from "../../project/project.js";
import { generatedFilesIn, type Refresh } from "./folder.js";
import { listedJobs } from "./jobs.js";

const RECORD = "generated-by";

type Output = Pick<Refresh, "target" | "folder">;

/** The project that last generated a target into a folder on this machine. */
interface Owner extends Pick<Project, "root" | "folder"> {
  /** Its configuration named the folder, as opposed to `--out`. */
  wasListed: boolean;
}

/**
 * Fails if the refresh would replace or delete the output of another project that still exists.
 * @param ownNsids The lexicons that this project has, or had before its latest changes.
 */
export function checkFolderOwner(
  project: Project,
  refresh: Refresh,
  ownNsids: () => string[],
): void {
  const affected = [...refresh.writes.keys(), ...refresh.deletions].filter((path) => statOf(path));
  if (affected.length === 0) return;
  const owner = readOwner(refresh);
  if (owner && isSameProject(owner, project)) return;

  const other =
    owner && isStillThere(owner, project, refresh) ? owner : findInConfigs(project, refresh);
  if (!other && (owner || !holdsForeignOutput(project, refresh, ownNsids))) return;
  const { target, folder } = refresh;
  const place = other ? `, in ${shownPath(other.root)},` : "";
  throw new UserError(
    [
      `Another project${place} also generates ${target} into ${shownPath(folder)}. Nothing was generated, because this would replace or delete ${listSome(affected.map(shownPath), 3)}.`,
      "  Give each project a folder of its own, or generate from one project and add the other's lexicons with --include.",
      "  If the other project no longer uses this folder, delete the generated files there and run this again.",
    ].join("\n"),
  );
}

export function recordFolderOwner(project: Project, output: Output): void {
  const place = locateRecord(output);
  if (!place) return;
  const { records, key } = place;
  const owners = objectAt(records.read(RECORD), "owners");
  const owner = {
    root: records.nameOf(realPath(project.root)),
    folder: records.nameOf(realPath(project.folder)),
    wasListed: lists(project, output),
  };
  if (JSON.stringify(owners?.[key]) !== JSON.stringify(owner))
    records.write(RECORD, { owners: { ...owners, [key]: owner } });
}

/** The record is kept above the output folder, where every project that writes there finds the same one. */
function locateRecord({
  target,
  folder,
}: Output): { records: OwnRecords; key: string } | undefined {
  const real = realPath(folder);
  const isHome = (each: string): boolean =>
    !!(statOf(join(each, "node_modules")) ?? statOf(join(each, ".git")));
  const home = foldersUp(real).find(isHome);
  if (home === undefined) return undefined;
  const records = new OwnRecords(home);
  return { records, key: `${target} ${records.nameOf(real)}` };
}

function readOwner(output: Output): Owner | undefined {
  const place = locateRecord(output);
  const stored = place && objectAt(objectAt(place.records.read(RECORD), "owners"), place.key);
  if (!place || !stored) return undefined;
  return {
    root: place.records.pathOf(String(stored.root)),
    folder: place.records.pathOf(String(stored.folder)),
    wasListed: stored.wasListed === true,
  };
}

/** One project may be run on other lexicons, and one folder of lexicons from other places. */
function isSameProject(other: Pick<Project, "root" | "folder">, project: Project): boolean {
  return (
    realPath(other.root) === realPath(project.root) ||
    (realPath(other.folder) === realPath(project.folder) && !statOf(join(other.root, CONFIG_NAME)))
  );
}

/** False once it has been renamed, moved or pointed at another folder. */
function isStillThere(owner: Owner, project: Project, output: Output): boolean {
  if (owner.wasListed) {
    // The search for a configuration goes upwards, and may find the same project in its new place.
    const found = projectAt(owner.root);
    return configPathOf(found) !== configPathOf(project) && lists(found, output);
  }
  return !!statOf(owner.folder)?.isDirectory() && listFiles(owner.folder, ".json").length > 0;
}

/** A fresh clone has no record, so this looks at the repository's projects and at those beside this one. */
function findInConfigs(project: Project, output: Output): Project | undefined {
  const root = realPath(project.root);
  const inRepository = WorkTree.around(output.folder)?.filesNamed(CONFIG_NAME) ?? [];
  const siblings = isOutsideProject(project, output)
    ? namesIn(dirname(root)).map((name) => join(dirname(root), name))
    : [];
  return [...new Set([...inRepository.map(dirname), ...siblings])]
    .filter((folder) => statOf(join(folder, CONFIG_NAME)))
    .filter((folder) => realPath(join(folder, CONFIG_NAME)) !== configPathOf(project))
    .map(projectAt)
    .find((other) => hasLexicons(other) && !isSameProject(other, project) && lists(other, output));
}

/** With no record and no configuration to go by: this project did not write the files, and they name none of its lexicons. */
function holdsForeignOutput(project: Project, output: Output, ownNsids: () => string[]): boolean {
  if (!isOutsideProject(project, output)) return false;
  const files = generatedFilesIn(output.target, output.folder);
  const receipts = new Receipts(project.root);
  if (files.some(({ path, text }) => receipts.isRecognized(path, text))) return false;
  return !ownNsids().some((nsid) => files.some(({ text }) => text.includes(nsid)));
}

function isOutsideProject({ root }: Project, { folder }: Output): boolean {
  return isOutside(relative(realPath(root), realPath(folder)));
}

/** A configuration that others only extend is no project. */
function hasLexicons({ layout, folder }: Project): boolean {
  return !!(statOf(folder) ?? (layout && statOf(layout.entry)));
}

function configPathOf({ layout }: Project): string | undefined {
  return layout?.config && realPath(layout.config.path);
}

function projectAt(root: string): Project {
  return describeProject(layoutOf(root), {});
}

function lists(project: Project, { target, folder }: Output): boolean {
  return listedJobs(project).some(
    (job) => job.target === target && realPath(job.out) === realPath(folder),
  );
}
