import type { TypeSpecScriptNode } from "@typespec/compiler/ast";
import type { JsonFile } from "../../disk/read.js";
import { idOf } from "../../lexicon/reading/collect.js";
import { lastSegmentOf } from "../../lexicon/refs.js";
import { NOT_A_LEXICON } from "../../project/inventory/invalid-lexicons.js";
import { Inventory } from "../../project/inventory/inventory.js";
import type { Layout } from "../../project/layout.js";
import { readDeclarations } from "../../project/sources/read-declarations.js";
import type { BuildDiagnostic } from "./build-diagnostics.js";
import { printExternalsFile } from "./externals/print-externals.js";
import { readExternals } from "./externals/read-externals.js";
import type { BuildRequest } from "./request.js";

/** What is known of a project before it is compiled. */
export interface BuildInputs {
  inventory: Inventory;
  scripts: TypeSpecScriptNode[];
  /** The path of externals.tsp, unless that was written by hand. */
  generated?: string;
  externals: string;
  extraImports: string[];
  notices: BuildDiagnostic[];
}

/** @param imports The configuration's `imports`. */
export async function prepareBuild(request: BuildRequest, imports: string[]): Promise<BuildInputs> {
  const { layout, parsed } = request;
  const {
    generated: externalsPath,
    scripts,
    paths,
    declared: declarations,
  } = await readDeclarations(layout, imports, parsed);
  const inventory = new Inventory(request, declarations.emitted);
  const files = findFilesWithoutSource(inventory);
  const { externals: allExternals, notices: diagnostics } = readExternals(
    [...files, ...findFilesInOverriddenFolder(inventory)],
    (file) =>
      files.has(file) &&
      request.claimed !== undefined &&
      inventory.isUsersFile(file) &&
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
    generated: externalsPath,
    externals: printExternalsFile(externals, declarations),
    extraImports: isUnimported && externals.length > 0 ? [...imports, layout.externals] : imports,
    notices: diagnostics,
  };
}

/** Vendored files, and owned files that exist only as JSON. */
function findFilesWithoutSource(inventory: Inventory): Set<JsonFile> {
  const hasSource = (file: JsonFile): boolean => {
    const id = idOf(file);
    return id === undefined
      ? inventory.isRebuilt(file)
      : inventory.owns(id) && inventory.defined.has(id);
  };
  return new Set(inventory.folder.files.filter((file) => !hasSource(file)));
}

/** A build into another folder still refers to what the project's own folder has. */
function findFilesInOverriddenFolder({
  project,
  defined: sourceNsids,
  folder,
}: Inventory): JsonFile[] {
  if (project.usualFolder === undefined) return [];
  const overridden = new Inventory({ ...project, folder: project.usualFolder }, sourceNsids);
  return [...findFilesWithoutSource(overridden)].filter((file) => {
    const id = idOf(file);
    return id !== undefined && !folder.homeOf(id);
  });
}

function explainUndeclaredExternals(
  { externals: path }: Layout,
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
  const pattern = new RegExp(`\\b${lastSegmentOf(nsid)}[_\`]?\\s*\\.`);
  return scripts.some(({ file }) => file.text.includes(nsid) || pattern.test(file.text));
}
