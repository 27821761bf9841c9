import { formatTruncatedList } from "../../../common/text.js";
import { WorkTree } from "../../../disk/git/work-tree.js";
import type { JsonFile } from "../../../disk/json-files.js";
import { toDisplayPath } from "../../../disk/paths.js";
import { readIfPresent, tryStat } from "../../../disk/tracked-fs.js";
import { planFileUpdate } from "../../../lexicon/editing/plan-file-update.js";
import { getLexiconId } from "../../../lexicon/parsing/collect-documents.js";
import type { Inventory } from "../../../project/inventory/inventory.js";
import { hashSource, readLastBuild } from "../../../project/last-build-record.js";

/** Returns a warning if the JSON seems out of date with its sources, as far as that shows without compiling. */
export function describePossibleStaleness(inventory: Inventory): string | undefined {
  const { project, folder } = inventory;
  const { layout } = project;
  if (!layout || !tryStat(layout.entry)) return undefined;
  const lastBuild = readLastBuild(project);
  const changedSources = [...(lastBuild?.sources ?? [])]
    .filter(([path, digest]) => hashSource(readIfPresent(path) ?? "") !== digest)
    .map(([path]) => path);
  const changedJson = [...(lastBuild?.documents ?? [])]
    .filter(([id, document]) => planFileUpdate(folder.findByNsid(id)?.parsed, document))
    .map(([id]) => folder.findByNsid(id)?.path ?? toDisplayPath(folder.getDefaultPath(id)));

  if (lastBuild?.sources.size && changedSources.length === 0) {
    return changedJson.length === 0
      ? undefined
      : `The JSON is not what its sources give, in ${formatTruncatedList(changedJson)}. See how with tsp-lexicon compile --check.`;
  }
  const isNew = (file: JsonFile): boolean =>
    inventory.isOwnedFile(file) &&
    !inventory.isHandwritten(getLexiconId(file) ?? "") &&
    !lastBuild?.documents.has(getLexiconId(file) ?? "") &&
    (tryStat(file.absolutePath)?.mtimeMs ?? 0) > (lastBuild?.time ?? 0);
  const isJsonUnchanged =
    changedSources.length > 0 && changedJson.length === 0 && !folder.files.some(isNew);
  const isBuiltFromSources = project.overriddenFolder === undefined || lastBuild !== undefined;
  let newerSources: string[] = [];
  if (isJsonUnchanged) newerSources = changedSources;
  // If both the sources and the JSON changed, as after a git pull, only uncommitted changes are evidence.
  else if (isBuiltFromSources) newerSources = findUnbuiltSourceEdits(layout.sources, inventory);
  return newerSources.length === 0
    ? undefined
    : `The JSON may be behind its sources, since ${formatTruncatedList(newerSources.map(toDisplayPath), 3)} changed after the last build. Run tsp-lexicon compile first.`;
}

/** The sources that have changed since the last commit, if none of the JSON that they build has. */
function findUnbuiltSourceEdits(sources: string, inventory: Inventory): string[] {
  const { folder } = inventory;
  const tree = WorkTree.containing(sources);
  const paths =
    tree
      ?.listUncommittedChanges(sources)
      .filter((path) => /(?<![\\/]externals)\.tsp$/.test(path)) ?? [];
  const committed = paths.length ? tree?.readAtCommit("HEAD", paths) : [];
  const edited = paths.filter(
    (path, index) =>
      hashSource(committed?.[index]?.toString() ?? "") !== hashSource(readIfPresent(path) ?? ""),
  );
  const isBuilt = (path: string): boolean => {
    const file = folder.findByPath(path);
    return file
      ? inventory.isChosenFile(file) && !inventory.isHandwritten(getLexiconId(file) ?? "")
      : /\.json$/i.test(path);
  };
  return edited.length > 0 &&
    !WorkTree.containing(folder.path)?.listUncommittedChanges(folder.path).some(isBuilt)
    ? edited
    : [];
}
