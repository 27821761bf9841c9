import { basename, dirname, relative, resolve, sep } from "node:path";
import { foldersUp, resolveExisting, statOf } from "../../disk/files.js";
import {
  filesIn,
  isOutside,
  readJsonFile,
  readJsonObject,
  type JsonFile,
} from "../../disk/read.js";
import { idOf } from "../../lexicon/reading/collect.js";
import { pathOf } from "../../lexicon/refs.js";
import { guessOwner } from "../../project/inventory/guess.js";
import { NOT_A_LEXICON } from "../../project/inventory/invalid-lexicons.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import { findNearMisses } from "../../project/inventory/near-misses.js";
import { takeInventory } from "../../project/inventory/open.js";
import type { Project } from "../../project/project.js";

export interface LintTargets {
  files: JsonFile[];
  /** Those that they may refer to. */
  others: JsonFile[];
  /** What was in a folder, and is not judged. */
  skipped: { vendored: JsonFile[]; notLexicons: JsonFile[] };
  nearMisses: Map<JsonFile, string>;
  /** Whether a lexicon would be found if it existed. Undefined if that is not known. */
  owns?: (nsid: string) => boolean;
  inventory: Inventory;
}

/** @param isFolderNamed Whether the command line says which folder has the lexicons. */
export async function lintTargets(
  project: Project,
  inputs: string[],
  isFolderNamed: boolean,
): Promise<LintTargets> {
  const { folder, layout, claimed, given } = project;
  const isFolderKnown = isFolderNamed || layout !== undefined;
  const named = inputs.length ? inputs : [isFolderKnown || statOf(folder) ? folder : "."];
  const paths = filesIn(named);
  const inventory = await takeInventory({
    ...project,
    folder: isFolderKnown ? folder : (folderAround(paths, named) ?? folder),
  });
  const home = inventory.folder;
  const atHome = new Set(home.files);
  const all = paths.map((path) => home.fileAt(path) ?? readJsonFile(path));
  const nearMisses = findNearMisses(inventory, all);

  const places = named.map((each) => resolveExisting(resolve(each)));
  const isIn = (file: JsonFile, place: string): boolean =>
    !isOutside(relative(place, resolveExisting(file.absolutePath)));
  // To name the project's whole folder is to ask for what no argument gives.
  const parts = places.filter((place) => isOutside(relative(place, resolveExisting(home.path))));
  const isVendored = (file: JsonFile): boolean =>
    given
      ? !inventory.isChosenFile(file)
      : claimed !== undefined &&
        atHome.has(file) &&
        !inventory.isUsersFile(file) &&
        !nearMisses.has(file) &&
        !parts.some((place) => isIn(file, place));
  for (const file of all.filter(({ parsed }) => parsed.kind === "other")) {
    const isMeant =
      places.includes(resolveExisting(file.absolutePath)) ||
      (atHome.has(file) && inventory.isChosenFile(file));
    if (isMeant) file.parsed = { kind: "broken", problem: NOT_A_LEXICON + adviceOnData(file) };
  }

  const notLexicons = all.filter(({ parsed }) => parsed.kind === "other");
  const vendored = all.filter((file) => file.parsed.kind !== "other" && isVendored(file));
  const passedOver = new Set([...notLexicons, ...vendored]);
  const files = new Set(all.filter((file) => !passedOver.has(file)));
  return {
    files: [...files],
    others: home.files.filter((file) => !files.has(file)),
    skipped: { vendored, notLexicons },
    nearMisses,
    owns: claimed ? (nsid) => claimed.owns(nsid) : guessOwner(inventory),
    inventory,
  };
}

function adviceOnData({ absolutePath, path }: JsonFile): string {
  const isRecord = typeof readJsonObject(absolutePath).$type === "string";
  return isRecord ? ` To check a record, run: tsp-lexicon validate ${path}` : "";
}

/** With no project, the folder that has all the lexicons that these are a part of. Loose files have none. */
function folderAround([path]: string[], named: string[]): string | undefined {
  if (path === undefined) return undefined;
  const above = foldersUp(dirname(path)).find((each) => basename(each) === "lexicons");
  const [only, second] = named;
  const spelled = sep + pathOf(idOf(readJsonFile(path)) ?? "", ".json").replaceAll("/", sep);
  const byId = path.endsWith(spelled) ? path.slice(0, -spelled.length) : undefined;
  const whole =
    only !== undefined && second === undefined && statOf(only)?.isDirectory()
      ? resolve(only)
      : undefined;
  const around = above ?? byId;
  return around === undefined || (whole !== undefined && !isOutside(relative(whole, around)))
    ? whole
    : around;
}
