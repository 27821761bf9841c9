import { formatDiagnostic } from "@typespec/compiler";
import { dirname, resolve } from "node:path";
import { UserError } from "../../common/errors.js";
import { count, listSome } from "../../common/text.js";
import { readIfPresent, resolveExisting } from "../../disk/files.js";
import { filesIn, readJsonFile, type JsonFile } from "../../disk/read.js";
import { allDifferences } from "../../lexicon/difference.js";
import { respell } from "../../lexicon/editing/respell.js";
import { claimedIdOf, collect, idOf } from "../../lexicon/reading/collect.js";
import { amendLastBuild } from "../../project/last-build.js";
import { compileQuietly } from "../../workflows/compile/current.js";
import {
  describeDifferences,
  importCommandFor,
} from "../../workflows/compile/manual-edits/describe-edits.js";
import type { BuildRequest } from "../../workflows/compile/request.js";
import { planAdoption } from "../../workflows/import/adoption.js";
import { planTakingBack } from "../../workflows/import/take-back.js";
import { withOptions } from "../../workflows/init/configure.js";
import {
  adoptedFiles,
  planAcceptedLint,
  planSources,
  stillHandwritten,
} from "../../workflows/init/scaffold.js";
import { canBeBuilt, surveyProject, type Survey } from "../../workflows/init/survey.js";
import { EXIT, type ExitCode } from "../command.js";
import { reportAdoption, showConversionProgress } from "../terminal/conversion-report.js";
import { fail, note, say } from "../terminal/output.js";
import { writeChanged } from "../write-files.js";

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
  const survey = await surveyProject(project);
  const { inventory } = survey;
  const named = filesIn(inputs).map((path) => inventory.folder.fileAt(path) ?? readJsonFile(path));
  const isOwn = (file: JsonFile): boolean =>
    inventory.isUsersFile(file) && canBeBuilt(inventory, file);
  const foreign = named.filter((file) => idOf(file) !== undefined && !isOwn(file));
  if (foreign.length > 0) {
    const paths = listSome(foreign.map(({ path }) => path));
    note(
      `Skipped what is outside ${project.claimed ?? "the sources"}: ${paths}. Convert that with --out.`,
    );
  }

  const files = inputs.length ? named.filter(isOwn) : survey.owned;
  const hasSource = (file: JsonFile): boolean =>
    inventory.defined.has(claimedIdOf(file) ?? "") || inventory.isRebuilt(file);
  const built = files.filter(hasSource);
  const withoutSource = files.filter((file) => !hasSource(file));
  const namedExplicitly = new Set(
    built.filter((file) =>
      typedPaths.some(
        (input) => resolveExisting(resolve(input)) === resolveExisting(file.absolutePath),
      ),
    ),
  );
  if (!force || built.length === 0) {
    if (namedExplicitly.size > 0)
      note(
        `To take an edit into a source that is there already, run: ${importCommandFor([...namedExplicitly].map(({ absolutePath }) => absolutePath))}`,
      );
    return createSources(survey, withoutSource);
  }
  // New lexicons are imported first, because an edit may refer to one.
  const exitCode =
    withoutSource.length > 0 ? await createSources(survey, withoutSource) : EXIT.fine;
  return (await mergeEditsIntoSources(project, built, namedExplicitly)) || exitCode;
}

async function createSources(survey: Survey, files: JsonFile[]): Promise<ExitCode> {
  const { layout, inventory } = survey;
  const { project } = inventory;
  const adoption = await planAdoption(survey, files, showConversionProgress);
  const writes = [
    ...planSources(survey, adoption),
    ...planAcceptedLint(survey, adoption.converted),
  ];
  const { config } = layout;
  if (config) {
    const handwritten = stillHandwritten(project.options.handwritten ?? [], survey, adoption);
    const content = withOptions(readIfPresent(config.path) ?? "", config, dirname(config.path), {
      handwritten,
    });
    writes.push({ path: config.path, content, isUserFile: true });
  }
  writeChanged(
    { root: project.root, writes, upToDate: adoptedFiles(inventory, adoption) },
    layout.sources,
  );
  amendLastBuild(project, adoption.converted);
  return reportAdoption(adoption, survey);
}

async function mergeEditsIntoSources(
  project: BuildRequest,
  files: JsonFile[],
  named: Set<JsonFile>,
): Promise<ExitCode> {
  const sources = await compileQuietly(project);
  const [error] = sources.errors;
  if (error || !sources.isInstalled) {
    const cause = error ? `\n${formatDiagnostic(error, { pathRelativeTo: process.cwd() })}` : "";
    throw new UserError(
      `No edit was taken, because the sources do not compile. See why with tsp-lexicon compile --check.${cause}`,
    );
  }
  const unreadable = collect(files.filter((file) => idOf(file) === undefined)).problems;
  unreadable.forEach(fail);
  const {
    plan,
    taken: imported,
    doubtful: ambiguous,
    refusals: errors,
  } = await planTakingBack(sources, files, named);
  writeChanged(plan);
  amendLastBuild(
    project,
    imported.map(({ after }) => after),
    imported.map(({ before }) => before),
  );
  for (const { before, after } of imported) {
    const differences = allDifferences(respell(before, after), after);
    const lines = describeDifferences(differences, "the source gave", "now gives");
    say([`${after.id}:`, ...lines].join("\n"));
  }
  if (ambiguous.length > 0) {
    const command = importCommandFor(ambiguous.map(({ absolutePath }) => absolutePath));
    note(
      `Nothing shows whether ${listSome(ambiguous.map(({ path }) => path))} was edited, or is only behind its source. To make the source match it, run: ${command}`,
    );
  }
  for (const { problem: message, advice } of errors) {
    fail(message);
    if (advice) say(`\n${advice}\n`);
  }

  const isComplete = unreadable.length + errors.length === 0;
  if (imported.length > 0) {
    const next = project.options.generate
      ? " To refresh the targets, run tsp-lexicon compile."
      : "";
    say(
      `Took the edits of ${count(imported.length, "lexicon")} into the sources. Compiling gives them back, and changes no other lexicon.${next}`,
    );
  } else if (isComplete && ambiguous.length === 0) {
    say("There is no edit to take into the sources.");
  }
  return isComplete ? EXIT.fine : EXIT.findings;
}
