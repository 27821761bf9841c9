import { basename, dirname, resolve } from "node:path";
import { foldersUp, resolveExisting, statOf } from "../disk/files.js";
import { filesIn, readJsonFile, type JsonFile } from "../disk/read.js";
import { NOT_A_LEXICON } from "./inventory/damage.js";
import type { Inventory } from "./inventory/inventory.js";
import { takeInventory } from "./inventory/open.js";
import type { Project } from "./project.js";

/** The files to judge, and those that they may refer to. */
export async function lintTargets(
  project: Project,
  inputs: string[],
): Promise<{ files: JsonFile[]; others: JsonFile[]; inventory: Inventory }> {
  const { folder, layout, claimed } = project;
  const named = inputs.length ? inputs : [layout || statOf(folder) ? folder : "."];
  const paths = filesIn(named);
  const inventory = await takeInventory({
    ...project,
    folder: layout ? folder : (lexiconsAbove(paths[0]) ?? folder),
  });
  const home = inventory.folder;
  const atHome = new Set(home.files);

  const byName = new Set(named.map((each) => resolveExisting(resolve(each))));
  const isNamed = (file: JsonFile): boolean => byName.has(resolveExisting(file.absolutePath));
  const isVendored = (file: JsonFile): boolean =>
    claimed !== undefined && atHome.has(file) && !isNamed(file) && !inventory.isUsersFile(file);
  const all = paths.map((path) => home.fileAt(path) ?? readJsonFile(path));
  for (const file of all.filter(({ parsed }) => parsed.kind === "other")) {
    if (isNamed(file) || (atHome.has(file) && inventory.isUsersFile(file)))
      file.parsed = { kind: "broken", problem: NOT_A_LEXICON };
  }
  const files = new Set(all.filter((file) => file.parsed.kind !== "other" && !isVendored(file)));
  return { files: [...files], others: home.files.filter((file) => !files.has(file)), inventory };
}

function lexiconsAbove(path: string | undefined): string | undefined {
  return path && foldersUp(dirname(path)).find((each) => basename(each) === "lexicons");
}
