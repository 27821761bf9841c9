import { lstatSync } from "node:fs";
import { join, resolve } from "node:path";
import { UsageError, UserError } from "../../common/errors.js";
import { formatTruncatedList, pluralize } from "../../common/text.js";
import { expandJsonPaths, readJsonFile } from "../../disk/json-files.js";
import { toDisplayPath } from "../../disk/paths.js";
import { tryStat } from "../../disk/tracked-fs.js";
import { applyWritePlan } from "../../disk/write/index.js";
import { convertToTypeSpec, printImports } from "../../importer/convert-to-typespec.js";
import { collectDocuments } from "../../lexicon/parsing/collect-documents.js";
import { partitionByPrecision } from "../../lexicon/parsing/number-precision.js";
import { LIBRARY_NAME } from "../../library/library-names.js";
import { findProjectLayout } from "../../project/file-layout.js";
import { loadInventory, requireInventory } from "../../project/inventory/load-inventory.js";
import {
  assertValidConfig,
  createNoMatchError,
  openProject,
  openProjectToCompile,
  requireSources,
  withBuildScriptPatterns,
} from "../../project/project.js";
import { verifySources } from "../../workflows/import/convert-lexicons.js";
import { defineCommand, EXIT } from "../command.js";
import { importIntoProject } from "../import/import-into-project.js";
import { LEXICONS_HELP, LEXICONS_OPTION } from "../shared-options.js";
import { splitOperands } from "../split-operands.js";
import { printBackupNote } from "../terminal/backup-note.js";
import { reportRoundTrip, showConversionProgress } from "../terminal/import-report.js";
import { print, printError, printNote } from "../terminal/output.js";
import { assertNoTypeSpecInput } from "../usage-errors.js";

export const command = defineCommand({
  help: `Turn Lexicon JSON into TypeSpec, and check that it compiles back to the same JSON.

Usage: tsp-lexicon import [patterns, files or folders...] [options]

In a project, and with no --out, the TypeSpec joins the project's sources. With no
files either, it is made from all your JSON that has no source.

Options:
  --out <dir>        Where to write a .tsp file for each lexicon, main.tsp and any stubs
  --force            In a project, take edits of built JSON into its sources.
                     With --out, overwrite files that are there already
  --lexicons <dir>   ${LEXICONS_HELP}

Examples:
  tsp-lexicon import
  tsp-lexicon import lexicons/com/example/post.json --force
  tsp-lexicon import 'com.example.*' --out typelex
  tsp-lexicon import post.json like.json --out drafts --force`,
  options: { out: { type: "string" }, force: { type: "boolean" }, ...LEXICONS_OPTION },

  async run(operands, { out, force, lexicons }) {
    const { patterns, paths } = splitOperands(operands);
    assertNoTypeSpecInput(paths, "import reads Lexicon JSON");
    const project =
      out === undefined
        ? withBuildScriptPatterns(openProjectToCompile({ folder: lexicons }))
        : undefined;
    assertValidConfig(project?.layout);
    const isInProject = project?.layout && (project.ownedPatterns || force);
    const importsEntireFolder = lexicons !== undefined && paths.length === 0 && !isInProject;
    let inputs = paths;
    if (patterns.length > 0) inputs = await findMatchingFiles(patterns, paths, lexicons);
    else if (importsEntireFolder) inputs = [lexicons];
    if (isInProject)
      return importIntoProject(
        { ...project, layout: requireSources(project) },
        inputs,
        force ?? false,
        paths,
      );
    if (inputs.length === 0)
      throw new UsageError("Name the JSON to import: patterns, files or folders.");
    if (!out) throw new UsageError("Say where to write the TypeSpec, as in --out typelex.");
    const folder = resolve(out);
    if (tryStat(folder)?.isFile())
      throw new UsageError(`--out needs a folder, and ${out} is a file.`);

    const json = partitionByPrecision(expandJsonPaths(inputs).map(readJsonFile));
    // A lexicon with no defs is reported but still imported, because the SDKs accept it.
    const collected = collectDocuments(json.exact, "no-defs");
    const { documents, skipped } = collected;
    const errors = [...json.errors, ...collected.errors, ...collected.toleratedErrors];
    for (const path of skipped) printNote(`Skipped ${path}, which is not a lexicon.`);
    errors.forEach(printError);
    if (documents.length === 0) throw new UserError("Found no valid lexicon to import.");

    const sources = await convertToTypeSpec(documents, { onProgress: showConversionProgress });
    const files = new Map([...sources, ["main.tsp", printImports(LIBRARY_NAME, sources.keys())]]);
    if (!force) assertNoneExist([...files.keys()].map((path) => join(folder, path)));
    const writes = [...files].map(([path, content]) => ({
      path: join(folder, path),
      content,
      within: folder,
      isUserFile: true,
    }));
    applyWritePlan(
      { root: findProjectLayout(process.cwd())?.root ?? process.cwd(), writes },
      printBackupNote,
    );

    const isExact = reportRoundTrip(await verifySources(sources, documents), folder);
    const exactNote = isExact ? " Compiling gives the same JSON back." : "";
    print(
      `Imported ${pluralize(documents.length, "lexicon")} into ${toDisplayPath(folder)}.${exactNote}`,
    );
    return isExact && errors.length === 0 ? EXIT.success : EXIT.error;
  },
});

/** @param paths Where to search. If empty, the project's lexicon folder is searched. */
async function findMatchingFiles(
  patterns: string[],
  paths: string[],
  folder: string | undefined,
): Promise<string[]> {
  const project = openProject({ patterns, folder });
  const inventory = await (paths.length ? loadInventory(project) : requireInventory(project));
  const files = (
    paths.length ? expandJsonPaths(paths).map(readJsonFile) : inventory.folder.files
  ).filter((file) => inventory.isChosenFile(file));
  if (files.length > 0) return files.map(({ absolutePath }) => absolutePath);
  throw createNoMatchError(project);
}

function assertNoneExist(paths: string[]): void {
  const existing = paths
    .filter((path) => lstatSync(path, { throwIfNoEntry: false }))
    .map(toDisplayPath);
  if (existing.length === 0) return;
  throw new UserError(
    `Nothing was written, because these files exist: ${formatTruncatedList(existing)}. Choose another --out, or overwrite them with --force.`,
  );
}
