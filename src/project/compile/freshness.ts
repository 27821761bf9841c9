import { listSome } from "../../common/text.js";
import { digestOfText } from "../../disk/digest.js";
import { readIfPresent, statOf } from "../../disk/files.js";
import { WorkTree } from "../../disk/git/committed.js";
import { shownPath } from "../../disk/read.js";
import { updateFor } from "../../lexicon/editing/update.js";
import type { Inventory } from "../inventory/inventory.js";
import { readLastBuild } from "./last-build.js";

/** Why the JSON may not be what its sources give, if that shows without compiling them. */
export function whyMaybeStale({ project, folder }: Inventory): string | undefined {
  const { layout } = project;
  if (!layout || !statOf(layout.entry)) return undefined;
  const last = readLastBuild(project);
  const changed = [...(last?.sources ?? [])]
    .filter(([path, digest]) => digestOfText(path, readIfPresent(path) ?? "") !== digest)
    .map(([path]) => path);
  const differing = [...(last?.documents ?? [])]
    .filter(([id, document]) => updateFor(folder.homeOf(id)?.parsed, document))
    .map(([id]) => folder.homeOf(id)?.path ?? shownPath(folder.pathFor(id)));

  if (last?.sources.size && changed.length === 0) {
    return differing.length === 0
      ? undefined
      : `The JSON is not what its sources give, in ${listSome(differing)}. See how with tsp-lexicon compile --check.`;
  }
  // Where both have moved, as with a pull, only what is not committed tells.
  const isOfSources = project.usualFolder === undefined || last !== undefined;
  const ahead =
    changed.length > 0 && differing.length === 0
      ? changed
      : isOfSources
        ? uncommittedAlone(layout.sources, project.folder)
        : [];
  return ahead.length === 0
    ? undefined
    : `The JSON may be behind its sources, since ${listSome(ahead.map(shownPath), 3)} changed after the last build. Run tsp-lexicon compile first.`;
}

/** The sources that have changed since the last commit, if no JSON has. */
function uncommittedAlone(sources: string, folder: string): string[] {
  const changedIn = (path: string): string[] => WorkTree.around(path)?.changedIn(path) ?? [];
  const edited = changedIn(sources).filter((path) => /(?<![\\/]externals)\.tsp$/.test(path));
  return edited.length > 0 && !changedIn(folder).some((path) => /\.json$/i.test(path))
    ? edited
    : [];
}
