import { listSome } from "../../../common/text.js";
import { readIfPresent, statOf } from "../../../disk/files.js";
import { WorkTree } from "../../../disk/git/committed.js";
import { shownPath, type JsonFile } from "../../../disk/read.js";
import { updateFor } from "../../../lexicon/editing/update.js";
import { idOf } from "../../../lexicon/reading/collect.js";
import type { Inventory } from "../../../project/inventory/inventory.js";
import { digestOfSource, readLastBuild } from "../../../project/last-build.js";

/** Returns a warning if the JSON seems out of date with its sources, as far as that shows without compiling. */
export function whyMaybeStale(inventory: Inventory): string | undefined {
  const { project, folder } = inventory;
  const { layout } = project;
  if (!layout || !statOf(layout.entry)) return undefined;
  const lastBuild = readLastBuild(project);
  const changedSources = [...(lastBuild?.sources ?? [])]
    .filter(([path, digest]) => digestOfSource(readIfPresent(path) ?? "") !== digest)
    .map(([path]) => path);
  const changedJson = [...(lastBuild?.documents ?? [])]
    .filter(([id, document]) => updateFor(folder.homeOf(id)?.parsed, document))
    .map(([id]) => folder.homeOf(id)?.path ?? shownPath(folder.pathFor(id)));

  if (lastBuild?.sources.size && changedSources.length === 0) {
    return changedJson.length === 0
      ? undefined
      : `The JSON is not what its sources give, in ${listSome(changedJson)}. See how with tsp-lexicon compile --check.`;
  }
  const isNew = (file: JsonFile): boolean =>
    inventory.isUsersFile(file) &&
    !inventory.isHandwritten(idOf(file) ?? "") &&
    !lastBuild?.documents.has(idOf(file) ?? "") &&
    (statOf(file.absolutePath)?.mtimeMs ?? 0) > (lastBuild?.time ?? 0);
  const isJsonUnchanged =
    changedSources.length > 0 && changedJson.length === 0 && !folder.files.some(isNew);
  const isBuiltFromSources = project.usualFolder === undefined || lastBuild !== undefined;
  let newerSources: string[] = [];
  if (isJsonUnchanged) newerSources = changedSources;
  // If both the sources and the JSON changed, as after a git pull, only uncommitted changes are evidence.
  else if (isBuiltFromSources) newerSources = findUnbuiltSourceEdits(layout.sources, inventory);
  return newerSources.length === 0
    ? undefined
    : `The JSON may be behind its sources, since ${listSome(newerSources.map(shownPath), 3)} changed after the last build. Run tsp-lexicon compile first.`;
}

/** The sources that have changed since the last commit, if none of the JSON that they build has. */
function findUnbuiltSourceEdits(sources: string, inventory: Inventory): string[] {
  const { folder } = inventory;
  const tree = WorkTree.around(sources);
  const paths =
    tree?.changedIn(sources).filter((path) => /(?<![\\/]externals)\.tsp$/.test(path)) ?? [];
  const committed = paths.length ? tree?.read("HEAD", paths) : [];
  const edited = paths.filter(
    (path, index) =>
      digestOfSource(committed?.[index]?.toString() ?? "") !==
      digestOfSource(readIfPresent(path) ?? ""),
  );
  const isBuilt = (path: string): boolean => {
    const file = folder.fileAt(path);
    return file
      ? inventory.isChosenFile(file) && !inventory.isHandwritten(idOf(file) ?? "")
      : /\.json$/i.test(path);
  };
  return edited.length > 0 && !WorkTree.around(folder.path)?.changedIn(folder.path).some(isBuilt)
    ? edited
    : [];
}
