import { basename, dirname, relative, resolve, sep } from "node:path";
import {
  expandJsonPaths,
  readJsonFile,
  readJsonObject,
  type JsonFile,
} from "../../disk/json-files.js";
import { isOutside, toShellPath } from "../../disk/paths.js";
import { listFoldersUpToRoot, resolveLinksIfExists, tryStat } from "../../disk/tracked-fs.js";
import { getLexiconId } from "../../lexicon/parsing/collect-documents.js";
import { nsidToPath } from "../../lexicon/refs.js";
import { guessOwnership } from "../../project/inventory/guess-ownership.js";
import { NOT_A_LEXICON } from "../../project/inventory/invalid-lexicons.js";
import type { Inventory } from "../../project/inventory/inventory.js";
import { loadInventory } from "../../project/inventory/load-inventory.js";
import { findNamespaceTypos } from "../../project/inventory/namespace-typos.js";
import type { Project } from "../../project/project.js";

export interface LintSelection {
  files: JsonFile[];
  /** Files that are not linted, but that the linted ones may refer to. */
  others: JsonFile[];
  /** Files that were found in a folder and are not linted. */
  skipped: { vendored: JsonFile[]; notLexicons: JsonFile[] };
  namespaceTypos: Map<JsonFile, string>;
  /** Whether the user owns an NSID, so its lexicon would be here if it existed. Undefined if that is not known. */
  owns?: (nsid: string) => boolean;
  inventory: Inventory;
}

/** @param isFolderNamed Whether the command line says which folder has the lexicons. */
export async function selectFilesToLint(
  project: Project,
  inputs: string[],
  isFolderNamed: boolean,
): Promise<LintSelection> {
  const { folder, layout, ownedPatterns, cliPatterns } = project;
  const isFolderKnown = isFolderNamed || layout !== undefined;
  const roots = inputs.length ? inputs : [isFolderKnown || tryStat(folder) ? folder : "."];
  const paths = expandJsonPaths(roots);
  const inventory = await loadInventory({
    ...project,
    folder: isFolderKnown ? folder : (inferLexiconFolder(paths, roots) ?? folder),
  });
  const lexiconFolder = inventory.folder;
  const folderFiles = new Set(lexiconFolder.files);
  const allFiles = paths.map((path) => lexiconFolder.findByPath(path) ?? readJsonFile(path));
  const namespaceTypos = findNamespaceTypos(inventory, allFiles);

  const realRoots = roots.map((each) => resolveLinksIfExists(resolve(each)));
  const isUnder = (file: JsonFile, root: string): boolean =>
    !isOutside(relative(root, resolveLinksIfExists(file.absolutePath)));
  // Passing the project's whole folder is the same as passing no path, so vendored files are still skipped.
  const partialRoots = realRoots.filter((root) =>
    isOutside(relative(root, resolveLinksIfExists(lexiconFolder.path))),
  );
  const isVendored = (file: JsonFile): boolean =>
    cliPatterns
      ? !inventory.isChosenFile(file)
      : ownedPatterns !== undefined &&
        folderFiles.has(file) &&
        !inventory.isOwnedFile(file) &&
        !namespaceTypos.has(file) &&
        !partialRoots.some((root) => isUnder(file, root));
  for (const file of allFiles.filter(({ parsed }) => parsed.kind === "other")) {
    const shouldBeLexicon =
      realRoots.includes(resolveLinksIfExists(file.absolutePath)) ||
      (folderFiles.has(file) && inventory.isChosenFile(file));
    if (shouldBeLexicon)
      file.parsed = { kind: "broken", error: NOT_A_LEXICON + suggestValidate(file) };
  }

  const notLexicons = allFiles.filter(({ parsed }) => parsed.kind === "other");
  const vendored = allFiles.filter((file) => file.parsed.kind !== "other" && isVendored(file));
  const skipped = new Set([...notLexicons, ...vendored]);
  const files = new Set(allFiles.filter((file) => !skipped.has(file)));
  return {
    files: [...files],
    others: lexiconFolder.files.filter((file) => !files.has(file)),
    skipped: { vendored, notLexicons },
    namespaceTypos,
    owns: ownedPatterns ? (nsid) => ownedPatterns.matches(nsid) : guessOwnership(inventory),
    inventory,
  };
}

function suggestValidate({ absolutePath, path }: JsonFile): string {
  const isRecord = typeof readJsonObject(absolutePath).$type === "string";
  return isRecord ? ` To check a record, run: tsp-lexicon validate ${toShellPath(path)}` : "";
}

/** Without a project, infers the lexicon folder that the linted files belong to. Loose files have none. */
function inferLexiconFolder([path]: string[], roots: string[]): string | undefined {
  if (path === undefined) return undefined;
  const folderByName = listFoldersUpToRoot(dirname(path)).find(
    (each) => basename(each) === "lexicons",
  );
  const idSuffix =
    sep + nsidToPath(getLexiconId(readJsonFile(path)) ?? "", ".json").replaceAll("/", sep);
  const folderById = path.endsWith(idSuffix) ? path.slice(0, -idSuffix.length) : undefined;
  const inferred = folderByName ?? folderById;

  const onlyRoot = roots.length === 1 ? roots[0] : undefined;
  if (onlyRoot === undefined || !tryStat(onlyRoot)?.isDirectory()) return inferred;
  const rootFolder = resolve(onlyRoot);
  const isAboveRoot = inferred !== undefined && isOutside(relative(rootFolder, inferred));
  return isAboveRoot ? inferred : rootFolder;
}
