import { formatDiagnostic } from "@typespec/compiler";
import { dirname, resolve } from "node:path";
import { UserError } from "../../common/errors.js";
import { formatTruncatedList, pluralize } from "../../common/text.js";
import { expandJsonPaths, readJsonFile, type JsonFile } from "../../disk/json-files.js";
import { readIfPresent, resolveLinksIfExists } from "../../disk/tracked-fs.js";
import { preserveSpelling } from "../../lexicon/editing/preserve-spelling.js";
import { findDifferences } from "../../lexicon/json-diff.js";
import {
  collectDocuments,
  getClaimedId,
  getLexiconId,
} from "../../lexicon/parsing/collect-documents.js";
import { amendLastBuild } from "../../project/last-build-record.js";
import type { BuildRequest } from "../../workflows/compile/build-request.js";
import {
  describeDifferences,
  formatImportCommand,
} from "../../workflows/compile/manual-edits/describe-edits.js";
import { compileInMemory } from "../../workflows/compile/program/compile-in-memory.js";
import { planAdoption } from "../../workflows/import/adopt-json-as-sources.js";
import { planEditImport } from "../../workflows/import/import-json-edits.js";
import {
  getAdoptedFiles,
  planAcceptedLint,
  planSources,
  updateHandwrittenList,
} from "../../workflows/init/plan-sources.js";
import { setEmitterOptions } from "../../workflows/init/plan-tspconfig.js";
import { canBeBuilt, scanProject, type ProjectScan } from "../../workflows/init/scan-project.js";
import { EXIT, type ExitCode } from "../command.js";
import { reportImport, showConversionProgress } from "../terminal/import-report.js";
import { print, printError, printNote } from "../terminal/output.js";
import { writeChangedFiles } from "../write-changed-files.js";

/**
 * Creates sources for the JSON that has none. With `force`, also merges JSON edits into existing sources.
 * @param typedPaths The paths as the user wrote them. JSON that may only be stale is merged only if it is named here.
 */
export async function importIntoProject(
  project: BuildRequest,
  inputs: string[],
  force: boolean,
  typedPaths: string[],
): Promise<ExitCode> {
  const survey = await scanProject(project);
  const { inventory } = survey;
  const named = expandJsonPaths(inputs).map(
    (path) => inventory.folder.findByPath(path) ?? readJsonFile(path),
  );
  const isOwn = (file: JsonFile): boolean =>
    inventory.isOwnedFile(file) && canBeBuilt(inventory, file);
  const foreign = named.filter((file) => getLexiconId(file) !== undefined && !isOwn(file));
  if (foreign.length > 0) {
    const paths = formatTruncatedList(foreign.map(({ path }) => path));
    printNote(
      `Skipped what is outside ${project.ownedPatterns ?? "the sources"}: ${paths}. Convert that with --out.`,
    );
  }

  const files = inputs.length ? named.filter(isOwn) : survey.owned;
  const hasSource = (file: JsonFile): boolean =>
    inventory.sourceNsids.has(getClaimedId(file) ?? "") || inventory.isRebuilt(file);
  const built = files.filter(hasSource);
  const withoutSource = files.filter((file) => !hasSource(file));
  const namedExplicitly = new Set(
    built.filter((file) =>
      typedPaths.some(
        (input) => resolveLinksIfExists(resolve(input)) === resolveLinksIfExists(file.absolutePath),
      ),
    ),
  );
  if (!force || built.length === 0) {
    if (namedExplicitly.size > 0)
      printNote(
        `To take an edit into a source that is there already, run: ${formatImportCommand([...namedExplicitly].map(({ absolutePath }) => absolutePath))}`,
      );
    return createSources(survey, withoutSource);
  }
  // New lexicons are imported first, because an edit may refer to one.
  const exitCode =
    withoutSource.length > 0 ? await createSources(survey, withoutSource) : EXIT.success;
  return (await mergeEditsIntoSources(project, built, namedExplicitly)) || exitCode;
}

async function createSources(survey: ProjectScan, files: JsonFile[]): Promise<ExitCode> {
  const { layout, inventory } = survey;
  const { project } = inventory;
  const adoption = await planAdoption(survey, files, showConversionProgress);
  const writes = [
    ...planSources(survey, adoption),
    ...planAcceptedLint(survey, adoption.converted),
  ];
  const { config } = layout;
  if (config) {
    const handwritten = updateHandwrittenList(project.options.handwritten ?? [], survey, adoption);
    const content = setEmitterOptions(
      readIfPresent(config.path) ?? "",
      config,
      dirname(config.path),
      {
        handwritten,
      },
    );
    writes.push({ path: config.path, content, isUserFile: true });
  }
  writeChangedFiles(
    { root: project.root, writes, upToDate: getAdoptedFiles(inventory, adoption) },
    layout.sources,
  );
  amendLastBuild(project, adoption.converted);
  return reportImport(adoption, survey);
}

async function mergeEditsIntoSources(
  project: BuildRequest,
  files: JsonFile[],
  named: Set<JsonFile>,
): Promise<ExitCode> {
  const sources = await compileInMemory(project);
  const [error] = sources.errors;
  if (error || !sources.isInstalled) {
    const cause = error ? `\n${formatDiagnostic(error, { pathRelativeTo: process.cwd() })}` : "";
    throw new UserError(
      `No edit was taken, because the sources do not compile. See why with tsp-lexicon compile --check.${cause}`,
    );
  }
  const unreadable = collectDocuments(
    files.filter((file) => getLexiconId(file) === undefined),
  ).errors;
  unreadable.forEach(printError);
  const { plan, imported, ambiguous, errors } = await planEditImport(sources, files, named);
  writeChangedFiles(plan);
  amendLastBuild(
    project,
    imported.map(({ after }) => after),
    imported.map(({ before }) => before),
  );
  for (const { before, after } of imported) {
    const differences = findDifferences(preserveSpelling(before, after), after);
    const lines = describeDifferences(differences, "the source gave", "now gives");
    print([`${after.id}:`, ...lines].join("\n"));
  }
  if (ambiguous.length > 0) {
    const command = formatImportCommand(ambiguous.map(({ absolutePath }) => absolutePath));
    printNote(
      `Nothing shows whether ${formatTruncatedList(ambiguous.map(({ path }) => path))} was edited, or is only behind its source. To make the source match it, run: ${command}`,
    );
  }
  for (const { message, advice } of errors) {
    printError(message);
    if (advice) print(`\n${advice}\n`);
  }

  const isComplete = unreadable.length + errors.length === 0;
  if (imported.length > 0) {
    const next = project.options.generate
      ? " To refresh the targets, run tsp-lexicon compile."
      : "";
    print(
      `Took the edits of ${pluralize(imported.length, "lexicon")} into the sources. Compiling gives them back, and changes no other lexicon.${next}`,
    );
  } else if (isComplete && ambiguous.length === 0) {
    print("There is no edit to take into the sources.");
  }
  return isComplete ? EXIT.success : EXIT.error;
}
