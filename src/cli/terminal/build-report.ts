import { formatDiagnostic, getSourceLocation, type Diagnostic } from "@typespec/compiler";
import { ACCEPTED_LINT_FILE } from "../../checks/accepted-lint.js";
import { formatTruncatedList, pluralize } from "../../common/text.js";
import { toDisplayPath } from "../../disk/paths.js";
import { CONFIG_NAME } from "../../library/library-names.js";
import { getAcceptedLintPath } from "../../project/accepted-lint-file.js";
import { describeIgnoredConfig } from "../../project/file-layout.js";
import { readLastBuild, saveLastBuild } from "../../project/last-build-record.js";
import { describeOutputDirMismatch } from "../../project/tspconfig.js";
import { applyBuild } from "../../workflows/compile/apply-build.js";
import { failsBuild } from "../../workflows/compile/build-diagnostics.js";
import type { BuildRequest } from "../../workflows/compile/build-request.js";
import {
  describeEdit,
  describeUnreadable,
  formatImportCommand,
} from "../../workflows/compile/manual-edits/describe-edits.js";
import type { LexiconWrite } from "../../workflows/compile/output/plan-json-writes.js";
import type { BuildChanges, BuildPlan } from "../../workflows/compile/plan-build.js";
import { EXIT, type ExitCode } from "../command.js";
import { printBackupNote } from "./backup-note.js";
import { reportOnce } from "./cached-output.js";
import { formatFindingCounts, type CountableFinding } from "./finding-counts.js";
import {
  escapeControlCharacters,
  hasColour,
  print,
  printError,
  printNote,
  printWarning,
  write,
} from "./output.js";

const MAX_FILES_IN_COMMAND = 10;

/** Reports a planned build, and applies it unless it failed or `--check` is set. */
export async function finishBuild(request: BuildRequest, plan: BuildPlan): Promise<ExitCode> {
  const { layout, root, folder } = request;
  const ignoredConfig = describeIgnoredConfig(layout);
  if (ignoredConfig) printNote(ignoredConfig);
  const difference = layout.config && describeOutputDirMismatch(layout.config, root, folder);
  if (difference) printNote(difference);
  const exitCode = applyAndReportLexicons(request, plan);
  if (exitCode !== EXIT.success || !request.options.generate || !plan.changes) return exitCode;
  const { runConfiguredTargets } = await import("./generation-report.js");
  return runConfiguredTargets(plan.changes.inventory, request.check, plan.warnAsError);
}

function applyAndReportLexicons(request: BuildRequest, plan: BuildPlan): ExitCode {
  const { changes } = plan;
  const counts = formatFindingCounts(reportDiagnostics(plan));
  const withCounts = (text: string): string => `${text} ${counts}`.trim();
  if (!request.check) applyBuild(request, plan, printBackupNote);
  if (!changes) {
    const message = request.check
      ? "The build has errors."
      : "The build has errors, so no lexicon was written.";
    printError(withCounts(message));
    return EXIT.error;
  }
  if (!checkPatternsMatch(request, changes)) return EXIT.error;
  reportUntouched(changes);

  const { writes, deletions } = changes;
  const lexicons = countCompiled(changes);
  if (!request.check) {
    const summarize = (written: number): void =>
      print(
        withCounts(
          `Compiled ${pluralize(lexicons, "lexicon")} to ${toDisplayPath(request.folder)}: ${written} written, ${lexicons - written} unchanged.`,
        ),
      );
    reportOnce(
      () => {
        reportApplied(request, changes);
        summarize(writes.length);
      },
      () => summarize(0),
    );
  } else if (writes.length + deletions.length === 0) {
    // Without this, other commands would keep warning that the JSON may be stale.
    if (readLastBuild(request)) saveLastBuild(request, changes.record);
    print(withCounts(`${pluralize(lexicons, "lexicon")}, all up to date.`));
  } else {
    printError([reportStale(changes), counts].filter(Boolean).join("\n"));
    return EXIT.error;
  }
  return EXIT.success;
}

function countCompiled(changes: BuildChanges): number {
  return changes.lexiconCount - changes.skippedIds.length;
}

/** Reports patterns that match no source. Returns false if that fails the command. */
function checkPatternsMatch(request: BuildRequest, changes: BuildChanges): boolean {
  const { inventory } = changes;
  if (!request.cliPatterns || countCompiled(changes) <= 0) return true;
  if ([...inventory.sourceNsids].some((nsid) => inventory.isChosen(nsid) || !inventory.owns(nsid)))
    return true;

  const message = `No source matches ${request.cliPatterns}. Your namespaces are ${request.ownedPatterns}.`;
  // A misspelt pattern must not make --check succeed.
  if (request.check && !inventory.folder.files.some((file) => inventory.isChosenFile(file))) {
    printError(`Nothing was checked. ${message}`);
    return false;
  }
  printNote(message);
  return true;
}

function reportUntouched({ skippedIds, stillReferenced }: BuildChanges): void {
  if (skippedIds.length > 0) {
    const text = `Out of date, but outside the patterns, and so left alone: ${formatTruncatedList(skippedIds)}.`;
    print(text, "note:", "cyan");
  }
  if (stillReferenced.length > 0) {
    const text = `Kept as JSON with no source, since others refer to it: ${formatTruncatedList(stillReferenced)}. If that is meant, list it under handwritten in ${CONFIG_NAME}.`;
    print(text, "note:", "cyan");
  }
}

function reportDiagnostics({
  diagnostics,
  buildDiagnostics,
  warnAsError,
  inheritedCount,
}: BuildPlan): CountableFinding[] {
  const pretty = hasColour(process.stderr);
  for (const diagnostic of sortByLocation(diagnostics)) {
    const text = formatDiagnostic(diagnostic, { pretty, pathRelativeTo: process.cwd() });
    write(process.stderr, `${pretty ? text : escapeControlCharacters(text)}\n`);
  }
  const counted = buildDiagnostics.map((diagnostic): CountableFinding => {
    const { code, path, message } = diagnostic;
    const isError = failsBuild(diagnostic, warnAsError);
    (isError ? printError : printWarning)(`${toDisplayPath(path)}: ${message} (${code})`);
    return { code, severity: isError ? "error" : "warning" };
  });
  if (inheritedCount)
    printNote(
      `Not counted: ${pluralize(inheritedCount, "warning")} that ${ACCEPTED_LINT_FILE} lists as inherited. To see them, leave out --warn-as-error.`,
    );
  return [...diagnostics, ...counted];
}

/** Sorts by file and position, because the compiler reports diagnostics stage by stage. */
function sortByLocation(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const located = diagnostics.map((diagnostic) => ({
    diagnostic,
    location: getSourceLocation(diagnostic.target),
  }));
  const paths = new Set(located.map(({ location }) => location?.file.path));
  const fileOrder = new Map([...paths].map((path, index) => [path, index]));
  const getSortKey = ({ location }: (typeof located)[number]): number =>
    (fileOrder.get(location?.file.path) ?? 0) * 2 ** 32 + (location?.pos ?? 0);
  return located.sort((a, b) => getSortKey(a) - getSortKey(b)).map(({ diagnostic }) => diagnostic);
}

function reportApplied(
  request: BuildRequest,
  { deletions, breakingIds, acceptedLint }: BuildChanges,
): void {
  for (const path of deletions) print(`Deleted ${toDisplayPath(path)}.`);
  if (acceptedLint !== undefined) {
    print(`Accepted today's lint findings in ${toDisplayPath(getAcceptedLintPath(request))}.`);
  }
  reportBreakingChanges(breakingIds, "Before you commit, see how with");
}

function describeStaleFile({ reason, edit, file }: LexiconWrite): string {
  if (edit && file && file.parsed.kind !== "candidate") return describeUnreadable(file.parsed);
  return edit?.isCertain
    ? ["It was edited outside its source:", ...describeEdit(edit, "has")].join("\n")
    : reason;
}

/** Lists the stale files, and returns the advice to print after them. */
function reportStale({ writes, deletions, breakingIds }: BuildChanges): string {
  for (const write of writes)
    print(`${toDisplayPath(write.path)} is out of date. ${describeStaleFile(write)}`);
  for (const path of deletions) print(`${toDisplayPath(path)} is out of date. It has no source.`);
  reportBreakingChanges(breakingIds, "To see how, build and then run");

  const readable = writes.filter(({ file }) => file?.parsed.kind === "candidate");
  const hasUnreadable = writes.some(({ edit, file }) => edit && file?.parsed.kind !== "candidate");
  if (readable.length === 0) {
    return hasUnreadable
      ? "The JSON is out of date.\n  If the sources are right, run this without --check, which keeps a copy of what cannot be read.\n  If the JSON has an edit that you want, fix it and run: tsp-lexicon import --force"
      : "The JSON is out of date. Run this without --check.";
  }
  const edited = readable.filter(({ edit }) => edit);
  const paths = (edited.length ? edited : readable).map(({ path }) => path);
  const more =
    paths.length > MAX_FILES_IN_COMMAND
      ? `, and so for ${paths.length - MAX_FILES_IN_COMMAND} more`
      : "";
  return [
    "The JSON and its sources differ.",
    `  If the sources are right, run this without --check${edited.length ? ", which keeps a copy of each edit" : ""}.`,
    `  If the JSON is right${breakingIds.length ? ", as when it is published" : ""}, run: ${formatImportCommand(paths.slice(0, MAX_FILES_IN_COMMAND))}${more}`,
  ].join("\n");
}

function reportBreakingChanges(ids: string[], advice: string): void {
  if (ids.length === 0) return;
  const text = `This is a breaking change to ${formatTruncatedList(ids, 3)}, if published. ${advice}: tsp-lexicon breaking --against HEAD`;
  print(text, "note:", "yellow");
}
