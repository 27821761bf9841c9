import type { TypeSpecScriptNode } from "@typespec/compiler/ast";
import type { JsonFile } from "../../disk/json-files.js";
import { getLexiconId } from "../../lexicon/parsing/collect-documents.js";
import { getLastSegment } from "../../lexicon/refs.js";
import type { ProjectLayout } from "../../project/file-layout.js";
import { NOT_A_LEXICON } from "../../project/inventory/invalid-lexicons.js";
import { Inventory } from "../../project/inventory/inventory.js";
import { readDeclarations } from "../../project/sources/read-declarations.js";
import type { BuildDiagnostic } from "./build-diagnostics.js";
import type { BuildRequest } from "./build-request.js";
import { printExternalsFile } from "./externals/print-externals.js";
import { readExternals } from "./externals/read-externals.js";

/** What is known of a project before it is compiled. */
export interface BuildInputs {
  inventory: Inventory;
  scripts: TypeSpecScriptNode[];
  /** The path of externals.tsp, unless that was written by hand. */
  externalsPath?: string;
  externalsText: string;
  extraImports: string[];
  diagnostics: BuildDiagnostic[];
}

/** @param imports The configuration's `imports`. */
export async function readBuildInputs(
  request: BuildRequest,
  imports: string[],
): Promise<BuildInputs> {
  const { layout, parsed } = request;
  const { externalsPath, scripts, paths, declarations } = await readDeclarations(
    layout,
    imports,
    parsed,
  );
  const inventory = new Inventory(request, declarations.emitted);
  const files = findFilesWithoutSource(inventory);
  const { externals: allExternals, diagnostics } = readExternals(
    [...files, ...findFilesInOverriddenFolder(inventory)],
    (file) =>
      files.has(file) &&
      request.ownedPatterns !== undefined &&
      inventory.isOwnedFile(file) &&
      inventory.isChosenFile(file),
  );
  for (const file of files) {
    if (file.parsed.kind === "other" && inventory.isChosenFile(file))
      diagnostics.push({
        code: "broken-own-lexicon",
        path: file.absolutePath,
        message: NOT_A_LEXICON,
      });
  }
  // JSON left behind by a rename is dropped, or it would keep shadowing names such as `handle`.
  const externals = allExternals.filter(
    ({ id }) => !inventory.owns(id) || inventory.isHandwritten(id) || isMentioned(id, scripts),
  );
  const hasVendored = externals.some(
    ({ id }) => !declarations.emitted.has(id) && !inventory.owns(id),
  );
  const isUnimported = externalsPath !== undefined && !paths.has(externalsPath);
  if (hasVendored && (!externalsPath || isUnimported))
    diagnostics.push(explainUndeclaredExternals(layout, isUnimported));
  return {
    inventory,
    scripts,
    externalsPath,
    externalsText: printExternalsFile(externals, declarations),
    extraImports: isUnimported && externals.length > 0 ? [...imports, layout.externals] : imports,
    diagnostics,
  };
}

/** Vendored files, and owned files that exist only as JSON. */
function findFilesWithoutSource(inventory: Inventory): Set<JsonFile> {
  const hasSource = (file: JsonFile): boolean => {
    const id = getLexiconId(file);
    return id === undefined
      ? inventory.isRebuilt(file)
      : inventory.owns(id) && inventory.sourceNsids.has(id);
  };
  return new Set(inventory.folder.files.filter((file) => !hasSource(file)));
}

/** A build into another folder still refers to what the project's own folder has. */
function findFilesInOverriddenFolder({ project, sourceNsids, folder }: Inventory): JsonFile[] {
  if (project.overriddenFolder === undefined) return [];
  const overridden = new Inventory({ ...project, folder: project.overriddenFolder }, sourceNsids);
  return [...findFilesWithoutSource(overridden)].filter((file) => {
    const id = getLexiconId(file);
    return id !== undefined && !folder.findByNsid(id);
  });
}

function explainUndeclaredExternals(
  { externals: path }: ProjectLayout,
  isUnimported: boolean,
): BuildDiagnostic {
  if (isUnimported) {
    const message = `Nothing imports this file, so your editor does not know the vendored lexicons. Add import "./externals.tsp"; to main.tsp.`;
    return { code: "not-imported", path, message };
  }
  const message =
    "This file was written by hand, so it is kept, and the vendored lexicons are not declared. Rename it to have it generated.";
  return { code: "handwritten-externals", path, message };
}

/** Whether a source may refer to a lexicon, in a string or as its last segment and then a dot. */
function isMentioned(nsid: string, scripts: TypeSpecScriptNode[]): boolean {
  const pattern = new RegExp(`\\b${getLastSegment(nsid)}[_\`]?\\s*\\.`);
  return scripts.some(({ file }) => file.text.includes(nsid) || pattern.test(file.text));
}
