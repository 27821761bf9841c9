import { listSome } from "../../../common/text.js";
import { readIfPresent, statOf } from "../../../disk/files.js";
import { WorkTree } from "../../../disk/git/committed.js";
import { shownPath, type JsonFile } from "../../../disk/read.js";
import { updateFor } from "../../../lexicon/editing/update.js";
import { idOf } from "../../../lexicon/reading/collect.js";
import type { Inventory } from "../../../project/inventory/inventory.js";
import { digestOfSource, readLastBuild } from "../../../project/last-build.js";

/** Why the JSON may not be what its sources give, if that shows without compiling them. */
export function whyMaybeStale(inventory: Inventory): string | undefined {
  const { project, folder } = inventory;
  const { layout } = project;
  if (!layout || !statOf(layout.entry)) return undefined;
  const last = readLastBuild(project);
  const changed = [...(last?.sources ?? [])]
    .filter(([path, digest]) => digestOfSource(readIfPresent(path) ?? "") !== digest)
    .map(([path]) => path);
  const differing = [...(last?.documents ?? [])]
    .filter(([id, document]) => updateFor(folder.homeOf(id)?.parsed, document))
    .map(([id]) => folder.homeOf(id)?.path ?? shownPath(folder.pathFor(id)));

  if (last?.sources.size && changed.length === 0) {
    return differing.length === 0
      ? undefined
      : `The JSON is not what its sources give, in ${listSome(differing)}. See how with tsp-lexicon compile --check.`;
  }
  const isNew = (file: JsonFile): boolean =>
    inventory.isUsersFile(file) &&
    !inventory.isHandwritten(idOf(file) ?? "") &&
    !last?.documents.has(idOf(file) ?? "") &&
    (statOf(file.absolutePath)?.mtimeMs ?? 0) > (last?.time ?? 0);
  const isUnmoved = changed.length > 0 && differing.length === 0 && !folder.files.some(isNew);
  // Where both have moved, as with a pull, only what is not committed tells.
  const isOfSources = project.usualFolder === undefined || last !== undefined;
  const ahead = isUnmoved
    ? changed
    : isOfSources
      ? uncommittedAlone(layout.sources, inventory)
      : [];
  return ahead.length === 0
    ? undefined
    : `The JSON may be behind its sources, since ${listSome(ahead.map(shownPath), 3)} changed after the last build. Run tsp-lexicon compile first.`;
}

/** The sources that have changed since the last commit, if none of the JSON that they build has. */
function uncommittedAlone(sources: string, inventory: Inventory): string[] {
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
