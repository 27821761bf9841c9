import { lstatSync } from "node:fs";
import { join, resolve } from "node:path";
import { UsageError, UserError } from "../../common/errors.js";
import { count, listSome } from "../../common/text.js";
import { statOf } from "../../disk/files.js";
import { filesIn, readJsonFile, shownPath } from "../../disk/read.js";
import { applyWritePlan } from "../../disk/write/index.js";
import { convert, printImports } from "../../importer/convert.js";
import { collect } from "../../lexicon/reading/collect.js";
import { withExactNumbers } from "../../lexicon/reading/exact-numbers.js";
import { LIBRARY_NAME } from "../../library/names.js";
import { openInventory, takeInventory } from "../../project/inventory/open.js";
import { findLayout } from "../../project/layout.js";
import {
  noneMatches,
  openProject,
  openSources,
  requireSoundConfig,
  sourcesOf,
  withScriptedPatterns,
} from "../../project/project.js";
import { proveSources } from "../../workflows/import/convert-lexicons.js";
import { defineCommand, EXIT } from "../command.js";
import { importIntoProject } from "../import/import-into-project.js";
import { patternsAndPaths } from "../operands.js";
import { LEXICONS_HELP, LEXICONS_OPTION } from "../options.js";
import { reportProof, showConversionProgress } from "../terminal/conversion-report.js";
import { tellOfCopy } from "../terminal/copies.js";
import { fail, note, say } from "../terminal/output.js";
import { refuseSources } from "../wrong-calls.js";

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
    const { patterns, paths } = patternsAndPaths(operands);
    refuseSources(paths, "import reads Lexicon JSON");
    const project =
      out === undefined ? withScriptedPatterns(openSources({ folder: lexicons })) : undefined;
    requireSoundConfig(project?.layout);
    const isInProject = project?.layout && (project.claimed || force);
    const importsEntireFolder = lexicons !== undefined && paths.length === 0 && !isInProject;
    let inputs = paths;
    if (patterns.length > 0) inputs = await findMatchingFiles(patterns, paths, lexicons);
    else if (importsEntireFolder) inputs = [lexicons];
    if (isInProject)
      return importIntoProject(
        { ...project, layout: sourcesOf(project) },
        inputs,
        force ?? false,
        paths,
      );
    if (inputs.length === 0)
      throw new UsageError("Name the JSON to import: patterns, files or folders.");
    if (!out) throw new UsageError("Say where to write the TypeSpec, as in --out typelex.");
    const folder = resolve(out);
    if (statOf(folder)?.isFile())
      throw new UsageError(`--out needs a folder, and ${out} is a file.`);

    const json = withExactNumbers(filesIn(inputs).map(readJsonFile));
    // A lexicon with no defs is reported but still imported, because the SDKs accept it.
    const collected = collect(json.exact, "no-defs");
    const { documents, skipped } = collected;
    const errors = [...json.problems, ...collected.problems, ...collected.excused];
    for (const path of skipped) note(`Skipped ${path}, which is not a lexicon.`);
    errors.forEach(fail);
    if (documents.length === 0) throw new UserError("Found no valid lexicon to import.");

    const sources = await convert(documents, { onProgress: showConversionProgress });
    const files = new Map([...sources, ["main.tsp", printImports(LIBRARY_NAME, sources.keys())]]);
    if (!force) assertNoneExist([...files.keys()].map((path) => join(folder, path)));
    const writes = [...files].map(([path, content]) => ({
      path: join(folder, path),
      content,
      isUserFile: true,
    }));
    applyWritePlan({ root: findLayout(process.cwd())?.root ?? process.cwd(), writes }, tellOfCopy);

    const isExact = reportProof(await proveSources(sources, documents), folder);
    const exactNote = isExact ? " Compiling gives the same JSON back." : "";
    say(`Imported ${count(documents.length, "lexicon")} into ${shownPath(folder)}.${exactNote}`);
    return isExact && errors.length === 0 ? EXIT.fine : EXIT.findings;
  },
});

/** @param paths Where to search. If empty, the project's lexicon folder is searched. */
async function findMatchingFiles(
  patterns: string[],
  paths: string[],
  folder: string | undefined,
): Promise<string[]> {
  const project = openProject({ patterns, folder });
  const inventory = await (paths.length ? takeInventory(project) : openInventory(project));
  const files = (paths.length ? filesIn(paths).map(readJsonFile) : inventory.folder.files).filter(
    (file) => inventory.isChosenFile(file),
  );
  if (files.length > 0) return files.map(({ absolutePath }) => absolutePath);
  throw noneMatches(project);
}

function assertNoneExist(paths: string[]): void {
  const existing = paths
    .filter((path) => lstatSync(path, { throwIfNoEntry: false }))
    .map(shownPath);
  if (existing.length === 0) return;
  throw new UserError(
    `Nothing was written, because these files exist: ${listSome(existing)}. Choose another --out, or overwrite them with --force.`,
  );
}
