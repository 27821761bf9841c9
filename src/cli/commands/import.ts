import { lstatSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { listFiles, readJsonFile, shownPath, statOf } from "../../disk/read.js";
import { writeOrFail } from "../../disk/write.js";
import { Failure, UsageError } from "../../failure.js";
import { convert, printImports } from "../../importer/convert.js";
import { collect } from "../../lexicon/collect.js";
import { LIBRARY_NAME } from "../../library/names.js";
import { defineCommand, EXIT } from "../command.js";
import { proveAndReport, showConversionProgress } from "../terminal/conversion-report.js";
import { count, fail, note, say } from "../terminal/output.js";

export const command = defineCommand({
  help: `Turn Lexicon JSON into TypeSpec, and check that it compiles back to the same JSON.

Usage: tsp-lexicon import <files or folders...> --out <dir> [--force]

Options:
  --out <dir>   Where to write a .tsp file for each lexicon, main.tsp and any stubs
  --force       Overwrite files that are there already

Examples:
  tsp-lexicon import lexicons/com/example --out typelex
  tsp-lexicon import post.json like.json --out drafts --force`,
  options: { out: { type: "string" }, force: { type: "boolean" } },

  async run(inputs, { out, force }) {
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

    const isExact = await proveAndReport(sources, documents, folder);
    const proof = isExact ? " Compiling gives the same JSON back." : "";
    say(`Imported ${count(documents.length, "lexicon")} into ${shownPath(folder)}.${proof}`);
    return isExact && faults.length === 0 ? EXIT.fine : EXIT.findings;
  },
});

/** A file that two of the inputs lead to is listed once. */
function filesIn(inputs: string[]): string[] {
  const paths = inputs.flatMap((input) => {
    const stats = statOf(input);
    if (!stats) throw new UsageError(`There is no file or folder ${input}.`);
    return stats.isDirectory() ? listFiles(resolve(input), ".json") : [resolve(input)];
  });
  const identity = (path: string): string => (statOf(path)?.isFile() ? realpathSync(path) : path);
  return [...new Map(paths.map((path) => [identity(path), path])).values()];
}

function refuseToOverwrite(paths: string[]): void {
  const taken = paths.filter((path) => lstatSync(path, { throwIfNoEntry: false })).map(shownPath);
  if (taken.length === 0) return;
  const more = taken.length > 5 ? `, and ${taken.length - 5} more` : "";
  throw new Failure(
    `Nothing was written, because these files exist: ${taken.slice(0, 5).join(", ")}${more}. Choose another --out, or overwrite them with --force.`,
  );
}
