import { lstatSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Failure, UsageError } from "../../common/failure.js";
import { count, listSome } from "../../common/text.js";
import { readIfPresent, statOf } from "../../disk/files.js";
import { filesIn, readJsonFile, shownPath, type JsonFile } from "../../disk/read.js";
import { writeOrFail } from "../../disk/write.js";
import { convert, printImports } from "../../importer/convert.js";
import { collect, idOf } from "../../lexicon/reading/collect.js";
import { LIBRARY_NAME } from "../../library/names.js";
import { proveSources } from "../../project/conversion.js";
import { openSources, ownedBy, sourcesOf, type Project } from "../../project/project.js";
import { planAdoption } from "../../project/setup/adoption.js";
import { withOptions } from "../../project/setup/configure.js";
import { takeInventory } from "../../project/setup/inventory.js";
import { planAcceptedLint, planSources, stillHandwritten } from "../../project/setup/scaffold.js";
import { defineCommand, EXIT, type ExitCode } from "../command.js";
import { writeChanged } from "../setup/written-files.js";
import {
  reportAdoption,
  reportProof,
  showConversionProgress,
} from "../terminal/conversion-report.js";
import { fail, note, say } from "../terminal/output.js";

export const command = defineCommand({
  help: `Turn Lexicon JSON into TypeSpec, and check that it compiles back to the same JSON.

Usage: tsp-lexicon import [files or folders...] [--out <dir>] [--force]

In a project, and with no --out, the TypeSpec joins the project's sources. With no
files either, it is made from all your JSON that has no source.

Options:
  --out <dir>   Where to write a .tsp file for each lexicon, main.tsp and any stubs
  --force       Overwrite files that are there already

Examples:
  tsp-lexicon import
  tsp-lexicon import lexicons/com/example --out typelex
  tsp-lexicon import post.json like.json --out drafts --force`,
  options: { out: { type: "string" }, force: { type: "boolean" } },

  async run(inputs, { out, force }) {
    const project = out === undefined ? openSources({}) : undefined;
    if (project?.layout && project.patterns) return adopt(project, inputs);
    if (inputs.length === 0) throw new UsageError("Name the JSON files or folders to import.");
    if (!out) throw new UsageError("Say where to write the TypeSpec, as in --out typelex.");
    const folder = resolve(out);
    if (statOf(folder)?.isFile())
      throw new UsageError(`--out needs a folder, and ${out} is a file.`);

    const json = filesIn(inputs).map(readJsonFile);
    // A lexicon with no defs is reported, but the SDKs accept it, so it is not left behind.
    const { documents, skipped, problems, excused } = collect(json, "no-defs");
    const faults = [...problems, ...excused];
    for (const path of skipped) note(`Skipped ${path}, which is not a lexicon.`);
    faults.forEach(fail);
    if (documents.length === 0) throw new Failure("Found no valid lexicon to import.");

    const sources = await convert(documents, { onProgress: showConversionProgress });
    const files = new Map([...sources, ["main.tsp", printImports(LIBRARY_NAME, sources.keys())]]);
    if (!force) refuseToOverwrite([...files.keys()].map((path) => join(folder, path)));
    for (const [path, text] of files) writeOrFail(join(folder, path), text);

    const isExact = reportProof(await proveSources(sources, documents), folder);
    const proof = isExact ? " Compiling gives the same JSON back." : "";
    say(`Imported ${count(documents.length, "lexicon")} into ${shownPath(folder)}.${proof}`);
    return isExact && faults.length === 0 ? EXIT.fine : EXIT.findings;
  },
});

async function adopt(project: Project, inputs: string[]): Promise<ExitCode> {
  const inventory = await takeInventory(sourcesOf(project), ownedBy(project), project.folder);
  const { layout, folder, patterns, declared } = inventory;
  const isWanted = (file: JsonFile): boolean =>
    folder.belongsTo(file, patterns) && !declared.emitted.has(idOf(file) ?? "");
  const named = filesIn(inputs).map(readJsonFile);
  const foreign = named.filter(
    (file) => idOf(file) !== undefined && !folder.belongsTo(file, patterns),
  );
  if (foreign.length > 0) {
    note(
      `Skipped what is outside ${patterns}: ${listSome(foreign.map(({ path }) => path))}. Convert that with --out.`,
    );
  }
  const chosen = inputs.length ? named.filter(isWanted) : inventory.sourceless;
  const adoption = await planAdoption(inventory, chosen, showConversionProgress);

  const files = new Map([
    ...planSources(inventory, adoption),
    ...planAcceptedLint(inventory, adoption.converted),
  ]);
  const { config } = layout;
  if (config) {
    const handwritten = stillHandwritten(project.options.handwritten ?? [], inventory, adoption);
    files.set(
      config.path,
      withOptions(readIfPresent(config.path) ?? "", config, dirname(config.path), { handwritten }),
    );
  }
  writeChanged(files, layout.sources);
  return reportAdoption(adoption, inventory);
}

function refuseToOverwrite(paths: string[]): void {
  const taken = paths.filter((path) => lstatSync(path, { throwIfNoEntry: false })).map(shownPath);
  if (taken.length === 0) return;
  throw new Failure(
    `Nothing was written, because these files exist: ${listSome(taken)}. Choose another --out, or overwrite them with --force.`,
  );
}
