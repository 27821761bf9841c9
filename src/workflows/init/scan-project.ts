import { dirname, sep } from "node:path";
import { formatTruncatedList } from "../../common/text.js";
import { readJsonFolder, type JsonFile } from "../../disk/json-files.js";
import { toDisplayPath } from "../../disk/paths.js";
import { getLexiconId } from "../../lexicon/parsing/collect-documents.js";
import { getNsidDomain, isNsid, nsidToPath } from "../../lexicon/refs.js";
import type { ProjectLayout } from "../../project/file-layout.js";
import { Inventory } from "../../project/inventory/inventory.js";
import { readDeclarations, type SourceOutline } from "../../project/sources/read-declarations.js";
import type { BuildRequest } from "../compile/build-request.js";

/** The TypeSpec sources and JSON files that a project already has. */
export interface ProjectScan extends SourceOutline {
  layout: ProjectLayout;
  inventory: Inventory;
  owned: JsonFile[];
  /** The owned files that no source produces, including unreadable ones. */
  withoutSource: JsonFile[];
}

export async function scanProject(project: BuildRequest): Promise<ProjectScan> {
  const { layout } = project;
  const sources = await readDeclarations(layout);
  const inventory = new Inventory(project, sources.declarations.emitted);
  const owned = inventory.folder.files.filter(
    (file) => inventory.isOwnedFile(file) && canBeBuilt(inventory, file),
  );
  const withoutSource = owned.filter(
    (file) => !inventory.sourceNsids.has(getLexiconId(file) ?? "") && !inventory.isRebuilt(file),
  );
  return { ...sources, layout, inventory, owned, withoutSource };
}

/** A source may define only what is in the project's namespaces, and `handwritten` can list more. */
export function canBeBuilt(inventory: Inventory, file: JsonFile): boolean {
  return inventory.fileMatches(
    file,
    (nsid) => !!inventory.project.ownedPatterns?.matches(nsid) || inventory.sourceNsids.has(nsid),
  );
}

/** For when the user's patterns match nothing: describes which namespaces exist, and where. */
export function describeNamespacesFound({ inventory, layout }: ProjectScan): string {
  const inFolder = summarizeNamespaces(inventory.folder.files);
  if (inFolder) return `It has ${inFolder}. Name yours with --namespace.`;
  const elsewhere = readJsonFolder(layout.root).filter((file) => isNsid(getLexiconId(file)));
  if (elsewhere.length === 0)
    return "It has none at all. Name their folder with --lexicons, or leave out --import.";
  const owned = elsewhere.filter((file) => inventory.isOwnedFile(file));
  const folders = new Set((owned.length ? owned : elsewhere).map(inferLexiconFolder));
  const outermost = [...folders].filter(
    (folder) => ![...folders].some((other) => folder.startsWith(other + sep)),
  );
  return `There are ${summarizeNamespaces(elsewhere)} under ${formatTruncatedList(outermost.map(toDisplayPath))}. Name their folder with --lexicons.`;
}

/** A file's path without the part that spells its id, or else the nearest folder named `lexicons`. */
function inferLexiconFolder(file: JsonFile): string {
  const { absolutePath: path } = file;
  const idSuffix = sep + nsidToPath(getLexiconId(file) ?? "", ".json").replaceAll("/", sep);
  if (path.endsWith(idSuffix)) return path.slice(0, -idSuffix.length);
  const index = path.lastIndexOf(`${sep}lexicons${sep}`);
  return index === -1 ? dirname(path) : path.slice(0, index + `${sep}lexicons`.length);
}

/** `com.example.* (12), app.bsky.* (3)` */
function summarizeNamespaces(files: JsonFile[]): string {
  const counts = new Map<string, number>();
  for (const id of files.map(getLexiconId).filter(isNsid)) {
    const pattern = `${getNsidDomain(id)}.*`;
    counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  }
  const sorted = [...counts].sort(([, a], [, b]) => b - a);
  return formatTruncatedList(
    sorted.map(([pattern, count]) => `${pattern} (${count})`),
    12,
  );
}
