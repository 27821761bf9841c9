import { dirname, sep } from "node:path";
import { listSome } from "../../common/text.js";
import { readJsonFolder, shownPath, type JsonFile } from "../../disk/read.js";
import { idOf } from "../../lexicon/reading/collect.js";
import { domainOf, isNsid, pathOf } from "../../lexicon/refs.js";
import { Inventory } from "../../project/inventory/inventory.js";
import type { Layout } from "../../project/layout.js";
import { readDeclarations, type SourceOutline } from "../../project/sources/read-declarations.js";
import type { BuildRequest } from "../compile/request.js";

/** What a project has so far, as TypeSpec and as JSON. */
export interface Survey extends SourceOutline {
  layout: Layout;
  inventory: Inventory;
  owned: JsonFile[];
  /** The owned files that no source produces, those that cannot be read among them. */
  sourceless: JsonFile[];
}

export async function surveyProject(project: BuildRequest): Promise<Survey> {
  const { layout } = project;
  const sources = await readDeclarations(layout);
  const inventory = new Inventory(project, sources.declared.emitted);
  const owned = inventory.folder.files.filter(
    (file) => inventory.isUsersFile(file) && canBeBuilt(inventory, file),
  );
  const sourceless = owned.filter(
    (file) => !inventory.defined.has(idOf(file) ?? "") && !inventory.isRebuilt(file),
  );
  return { ...sources, layout, inventory, owned, sourceless };
}

/** A source may define only what is in the project's namespaces, and `handwritten` can list more. */
export function canBeBuilt(inventory: Inventory, file: JsonFile): boolean {
  return inventory.matches(
    file,
    (nsid) => !!inventory.project.claimed?.owns(nsid) || inventory.defined.has(nsid),
  );
}

/** For a user whose patterns match nothing: what there is to match, and where. */
export function describeNamespacesFound({ inventory, layout }: Survey): string {
  const here = namespacesIn(inventory.folder.files);
  if (here) return `It has ${here}. Name yours with --namespace.`;
  const elsewhere = readJsonFolder(layout.root).filter((file) => isNsid(idOf(file)));
  if (elsewhere.length === 0)
    return "It has none at all. Name their folder with --lexicons, or leave out --import.";
  const owned = elsewhere.filter((file) => inventory.isUsersFile(file));
  const folders = new Set((owned.length ? owned : elsewhere).map(folderAround));
  const outermost = [...folders].filter(
    (folder) => ![...folders].some((other) => folder.startsWith(other + sep)),
  );
  return `There are ${namespacesIn(elsewhere)} under ${listSome(outermost.map(shownPath))}. Name their folder with --lexicons.`;
}

/** The folder of lexicons that a file is in: what is left of its path without its id, or the nearest named so. */
function folderAround(file: JsonFile): string {
  const { absolutePath: path } = file;
  const spelled = sep + pathOf(idOf(file) ?? "", ".json").replaceAll("/", sep);
  if (path.endsWith(spelled)) return path.slice(0, -spelled.length);
  const named = path.lastIndexOf(`${sep}lexicons${sep}`);
  return named === -1 ? dirname(path) : path.slice(0, named + `${sep}lexicons`.length);
}

/** `com.example.* (12), app.bsky.* (3)` */
function namespacesIn(files: JsonFile[]): string {
  const counts = new Map<string, number>();
  for (const id of files.map(idOf).filter(isNsid)) {
    const pattern = `${domainOf(id)}.*`;
    counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  }
  const sorted = [...counts].sort(([, a], [, b]) => b - a);
  return listSome(
    sorted.map(([pattern, number]) => `${pattern} (${number})`),
    12,
  );
}
