import { dirname, sep } from "node:path";
import { listSome } from "../../common/text.js";
import { readJsonFolder, shownPath, type JsonFile } from "../../disk/read.js";
import { idOf } from "../../lexicon/reading/collect.js";
import { domainOf, isNsid, pathOf } from "../../lexicon/refs.js";
import { Inventory } from "../../project/inventory/inventory.js";
import type { Layout } from "../../project/layout.js";
import { readDeclarations, type SourceOutline } from "../../project/sources/read-declarations.js";
import type { BuildRequest } from "../compile/request.js";

/** The TypeSpec sources and JSON files that a project already has. */
export interface Survey extends SourceOutline {
  layout: Layout;
  inventory: Inventory;
  owned: JsonFile[];
  /** The owned files that no source produces, including unreadable ones. */
  sourceless: JsonFile[];
}

export async function surveyProject(project: BuildRequest): Promise<Survey> {
  const { layout } = project;
  const sources = await readDeclarations(layout);
  const inventory = new Inventory(project, sources.declared.emitted);
  const owned = inventory.folder.files.filter(
    (file) => inventory.isUsersFile(file) && canBeBuilt(inventory, file),
  );
  const withoutSource = owned.filter(
    (file) => !inventory.defined.has(idOf(file) ?? "") && !inventory.isRebuilt(file),
  );
  return { ...sources, layout, inventory, owned, sourceless: withoutSource };
}

/** A source may define only what is in the project's namespaces, and `handwritten` can list more. */
export function canBeBuilt(inventory: Inventory, file: JsonFile): boolean {
  return inventory.matches(
    file,
    (nsid) => !!inventory.project.claimed?.owns(nsid) || inventory.defined.has(nsid),
  );
}

/** For when the user's patterns match nothing: describes which namespaces exist, and where. */
export function describeNamespacesFound({ inventory, layout }: Survey): string {
  const inFolder = summarizeNamespaces(inventory.folder.files);
  if (inFolder) return `It has ${inFolder}. Name yours with --namespace.`;
  const elsewhere = readJsonFolder(layout.root).filter((file) => isNsid(idOf(file)));
  if (elsewhere.length === 0)
    return "It has none at all. Name their folder with --lexicons, or leave out --import.";
  const owned = elsewhere.filter((file) => inventory.isUsersFile(file));
  const folders = new Set((owned.length ? owned : elsewhere).map(inferLexiconFolder));
  const outermost = [...folders].filter(
    (folder) => ![...folders].some((other) => folder.startsWith(other + sep)),
  );
  return `There are ${summarizeNamespaces(elsewhere)} under ${listSome(outermost.map(shownPath))}. Name their folder with --lexicons.`;
}

/** A file's path without the part that spells its id, or else the nearest folder named `lexicons`. */
function inferLexiconFolder(file: JsonFile): string {
  const { absolutePath: path } = file;
  const idSuffix = sep + pathOf(idOf(file) ?? "", ".json").replaceAll("/", sep);
  if (path.endsWith(idSuffix)) return path.slice(0, -idSuffix.length);
  const index = path.lastIndexOf(`${sep}lexicons${sep}`);
  return index === -1 ? dirname(path) : path.slice(0, index + `${sep}lexicons`.length);
}

/** `com.example.* (12), app.bsky.* (3)` */
function summarizeNamespaces(files: JsonFile[]): string {
  const counts = new Map<string, number>();
  for (const id of files.map(idOf).filter(isNsid)) {
    const pattern = `${domainOf(id)}.*`;
    counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  }
  const sorted = [...counts].sort(([, a], [, b]) => b - a);
  return listSome(
    sorted.map(([pattern, count]) => `${pattern} (${count})`),
    12,
  );
}
