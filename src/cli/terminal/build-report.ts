import { formatDiagnostic } from "@typespec/compiler";
import { count, listSome } from "../../common/text.js";
import { shownPath } from "../../disk/read.js";
import { writeOrFail } from "../../disk/write.js";
import { acceptedLintPath } from "../../project/accepted-lint-file.js";
import { applyChanges } from "../../project/compile/apply.js";
import { failsBuild } from "../../project/compile/notices.js";
import type { BuildPlan, Changes } from "../../project/compile/plan.js";
import type { BuildRequest } from "../../project/compile/request.js";
import { CONFIG_NAME } from "../../project/configuration.js";
import { EXIT, type ExitCode } from "../command.js";
import { fail, hasColour, printable, say, warn, write } from "./output.js";
import { tally, type Counted } from "./tally.js";
import { reportOnce } from "./transcript.js";

/** Reports a planned build, and carries it out unless it failed or is only a check. */
export async function finishBuild(request: BuildRequest, plan: BuildPlan): Promise<ExitCode> {
  const exitCode = finishLexicons(request, plan);
  if (exitCode !== EXIT.fine || !request.options.generate) return exitCode;
  const { runListedTargets } = await import("./generation-report.js");
  return runListedTargets(request, request.check);
}

function finishLexicons(request: BuildRequest, plan: BuildPlan): ExitCode {
  const { changes, externals } = plan;
  const counts = tally(reportProblems(plan));
  const withCounts = (text: string): string => `${text} ${counts}`.trim();
  if (!request.check && externals !== undefined) writeOrFail(request.layout.externals, externals);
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
  const { lexicons, writes, deletions, reliedOn } = changes;
  if (reliedOn.length > 0) {
    say(
      `Kept as JSON with no source, since others refer to it: ${listSome(reliedOn)}. If that is meant, list it under handwritten in ${CONFIG_NAME}.`,
      "note:",
      "cyan",
    );
  }
  if (!request.check) {
    applyChanges(request, changes);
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
    say(withCounts(`${count(lexicons, "lexicon")}, all up to date.`));
  } else {
    fail(withCounts(reportStale(changes)));
    return EXIT.findings;
  }
  return EXIT.fine;
}

function reportProblems({ diagnostics, notices, warnAsError }: BuildPlan): Counted[] {
  const pretty = hasColour(process.stderr);
  for (const diagnostic of diagnostics) {
    const text = formatDiagnostic(diagnostic, { pretty, pathRelativeTo: process.cwd() });
    write(process.stderr, `${pretty ? text : printable(text)}\n`);
  }
  const counted = notices.map((notice): Counted => {
    const { code, path, message } = notice;
    const isError = failsBuild(notice, warnAsError);
    (isError ? fail : warn)(`${shownPath(path)}: ${message} (${code})`);
    return { code, severity: isError ? "error" : "warning" };
  });
  return [...diagnostics, ...counted];
}

function reportApplied(request: BuildRequest, { deletions, broken, acceptedLint }: Changes): void {
  for (const path of deletions) say(`Deleted ${shownPath(path)}.`);
  if (acceptedLint !== undefined) {
    say(`Accepted today's lint findings in ${shownPath(acceptedLintPath(request))}.`);
  }
  reportBroken(broken, "Before you commit, see how with");
}

/** Returns the advice to end with. */
function reportStale({ writes, deletions, broken }: Changes): string {
  for (const { path, reason } of writes) say(`${shownPath(path)} is out of date. ${reason}`);
  for (const path of deletions) say(`${shownPath(path)} is out of date. It has no source.`);
  reportBroken(broken, "To see how, build and then run");
  return broken.length
    ? "The JSON is out of date. If it is published, change the source to match it; if not, run this without --check."
    : "The JSON is out of date. Run this without --check, and commit the result.";
}

function reportBroken(ids: string[], advice: string): void {
  if (ids.length === 0) return;
  const text = `This is a breaking change to ${listSome(ids, 3)}, if published. ${advice}: tsp-lexicon breaking --against HEAD`;
  say(text, "note:", "yellow");
}
