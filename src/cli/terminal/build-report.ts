import { formatDiagnostic, getSourceLocation, type Diagnostic } from "@typespec/compiler";
import { ACCEPTED_LINT_FILE } from "../../checks/accepted-lint.js";
import { count, listSome } from "../../common/text.js";
import { shownPath } from "../../disk/read.js";
import { CONFIG_NAME } from "../../library/names.js";
import { acceptedLintPath } from "../../project/accepted-lint-file.js";
import { whyOutputDiffers } from "../../project/configuration.js";
import { readLastBuild, saveLastBuild } from "../../project/last-build.js";
import { applyBuild } from "../../workflows/compile/apply.js";
import { failsBuild } from "../../workflows/compile/build-diagnostics.js";
import {
  describeEdit,
  importCommandFor,
  whyUnreadable,
} from "../../workflows/compile/manual-edits/describe-edits.js";
import type { LexiconWrite } from "../../workflows/compile/output-folder.js";
import type { BuildPlan, Changes } from "../../workflows/compile/plan.js";
import type { BuildRequest } from "../../workflows/compile/request.js";
import { EXIT, type ExitCode } from "../command.js";
import { tellOfCopy } from "./copies.js";
import { fail, hasColour, note, printable, say, warn, write } from "./output.js";
import { tally, type Counted } from "./tally.js";
import { reportOnce } from "./transcript.js";

const FEW_FILES = 10;

/** Reports a planned build, and carries it out unless it failed or is only a check. */
export async function finishBuild(request: BuildRequest, plan: BuildPlan): Promise<ExitCode> {
  const { layout, root, folder } = request;
  const difference = layout.config && whyOutputDiffers(layout.config, root, folder);
  if (difference) note(difference);
  const exitCode = finishLexicons(request, plan);
  if (exitCode !== EXIT.fine || !request.options.generate || !plan.changes) return exitCode;
  const { runListedTargets } = await import("./generation-report.js");
  return runListedTargets(plan.changes.inventory, request.check, plan.warnAsError);
}

function finishLexicons(request: BuildRequest, plan: BuildPlan): ExitCode {
  const { changes } = plan;
  const counts = tally(reportProblems(plan));
  const withCounts = (text: string): string => `${text} ${counts}`.trim();
  if (!request.check) applyBuild(request, plan, tellOfCopy);
  if (!changes) {
    fail(
      withCounts(
        request.check
          ? "The build has errors."
          : "The build has errors, so no lexicon was written.",
      ),
    );
    return EXIT.findings;
  }
  const { writes, deletions, reliedOn, passedOver } = changes;
  const lexicons = changes.lexicons - passedOver.length;
  const { inventory } = changes;
  if (
    request.given &&
    lexicons > 0 &&
    ![...inventory.defined].some((nsid) => inventory.isChosen(nsid) || !inventory.owns(nsid))
  ) {
    const message = `No source matches ${request.given}. Your namespaces are ${request.claimed}.`;
    // A misspelt pattern must not pass for a check.
    if (request.check && !inventory.folder.files.some((file) => inventory.isChosenFile(file))) {
      fail(`Nothing was checked. ${message}`);
      return EXIT.findings;
    }
    note(message);
  }
  if (passedOver.length > 0)
    say(
      `Out of date, but outside the patterns, and so left alone: ${listSome(passedOver)}.`,
      "note:",
      "cyan",
    );
  if (reliedOn.length > 0) {
    say(
      `Kept as JSON with no source, since others refer to it: ${listSome(reliedOn)}. If that is meant, list it under handwritten in ${CONFIG_NAME}.`,
      "note:",
      "cyan",
    );
  }
  if (!request.check) {
    const summarize = (written: number): void =>
      say(
        withCounts(
          `Compiled ${count(lexicons, "lexicon")} to ${shownPath(request.folder)}: ${written} written, ${lexicons - written} unchanged.`,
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
    // Otherwise the other commands would go on doubting what this has just shown.
    if (readLastBuild(request)) saveLastBuild(request, changes.record);
    say(withCounts(`${count(lexicons, "lexicon")}, all up to date.`));
  } else {
    fail([reportStale(changes), counts].filter(Boolean).join("\n"));
    return EXIT.findings;
  }
  return EXIT.fine;
}

function reportProblems({ diagnostics, notices, warnAsError, inherited }: BuildPlan): Counted[] {
  const pretty = hasColour(process.stderr);
  for (const diagnostic of inReadingOrder(diagnostics)) {
    const text = formatDiagnostic(diagnostic, { pretty, pathRelativeTo: process.cwd() });
    write(process.stderr, `${pretty ? text : printable(text)}\n`);
  }
  const counted = notices.map((notice): Counted => {
    const { code, path, message } = notice;
    const isError = failsBuild(notice, warnAsError);
    (isError ? fail : warn)(`${shownPath(path)}: ${message} (${code})`);
    return { code, severity: isError ? "error" : "warning" };
  });
  if (inherited)
    note(
      `Not counted: ${count(inherited, "warning")} that ${ACCEPTED_LINT_FILE} lists as inherited. To see them, leave out --warn-as-error.`,
    );
  return [...diagnostics, ...counted];
}

/** The compiler reports stage by stage, and a person goes through a file from the top. */
function inReadingOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const placed = diagnostics.map((diagnostic) => ({
    diagnostic,
    place: getSourceLocation(diagnostic.target),
  }));
  const files = new Map(
    [...new Set(placed.map(({ place }) => place?.file.path))].map((path, at) => [path, at]),
  );
  const rankOf = ({ place }: (typeof placed)[number]): number =>
    (files.get(place?.file.path) ?? 0) * 2 ** 32 + (place?.pos ?? 0);
  return placed.sort((a, b) => rankOf(a) - rankOf(b)).map(({ diagnostic }) => diagnostic);
}

function reportApplied(request: BuildRequest, { deletions, broken, acceptedLint }: Changes): void {
  for (const path of deletions) say(`Deleted ${shownPath(path)}.`);
  if (acceptedLint !== undefined) {
    say(`Accepted today's lint findings in ${shownPath(acceptedLintPath(request))}.`);
  }
  reportBroken(broken, "Before you commit, see how with");
}

function whyStale({ reason, edit, file }: LexiconWrite): string {
  if (edit && file && file.parsed.kind !== "candidate") return whyUnreadable(file.parsed);
  return edit?.isCertain
    ? ["It was edited outside its source:", ...describeEdit(edit, "has")].join("\n")
    : reason;
}

/** Returns the advice to end with. */
function reportStale({ writes, deletions, broken }: Changes): string {
  for (const write of writes) say(`${shownPath(write.path)} is out of date. ${whyStale(write)}`);
  for (const path of deletions) say(`${shownPath(path)} is out of date. It has no source.`);
  reportBroken(broken, "To see how, build and then run");

  const readable = writes.filter(({ file }) => file?.parsed.kind === "candidate");
  const hasUnreadable = writes.some(({ edit, file }) => edit && file?.parsed.kind !== "candidate");
  if (readable.length === 0) {
    return hasUnreadable
      ? "The JSON is out of date.\n  If the sources are right, run this without --check, which keeps a copy of what cannot be read.\n  If the JSON has an edit that you want, fix it and run: tsp-lexicon import --force"
      : "The JSON is out of date. Run this without --check.";
  }
  const edited = readable.filter(({ edit }) => edit);
  const paths = (edited.length ? edited : readable).map(({ path }) => path);
  const more = paths.length > FEW_FILES ? `, and so for ${paths.length - FEW_FILES} more` : "";
  return [
    "The JSON and its sources differ.",
    `  If the sources are right, run this without --check${edited.length ? ", which keeps a copy of each edit" : ""}.`,
    `  If the JSON is right${broken.length ? ", as when it is published" : ""}, run: ${importCommandFor(paths.slice(0, FEW_FILES))}${more}`,
  ].join("\n");
}

function reportBroken(ids: string[], advice: string): void {
  if (ids.length === 0) return;
  const text = `This is a breaking change to ${listSome(ids, 3)}, if published. ${advice}: tsp-lexicon breaking --against HEAD`;
  say(text, "note:", "yellow");
}
