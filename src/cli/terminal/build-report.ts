import { formatDiagnostic } from "@typespec/compiler";
import { lstatSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { shownPath } from "../../disk/read.js";
import { writeOrFail } from "../../disk/write.js";
import { failsBuild } from "../../project/build/notices.js";
import type { BuildPlan, BuildRequest } from "../../project/build/plan.js";
import { EXIT, type ExitCode } from "../command.js";
import { count, fail, hasColour, printable, say, warn, write } from "./output.js";

/** Reports a planned build, and carries it out unless it failed or is only a check. */
export function finishBuild({ layout, check }: BuildRequest, plan: BuildPlan): ExitCode {
  reportProblems(plan);
  if (!check && plan.externals !== undefined) writeOrFail(layout.externals, plan.externals);
  if (plan.hasError) {
    fail(check ? "The build has errors." : "The build has errors, so no lexicon was written.");
    return EXIT.findings;
  }
  return check ? reportStale(plan) : apply(plan);
}

function reportProblems({ diagnostics, notices, warnAsError }: BuildPlan): void {
  const pretty = hasColour(process.stderr);
  for (const diagnostic of diagnostics) {
    const text = formatDiagnostic(diagnostic, { pretty, pathRelativeTo: process.cwd() });
    write(process.stderr, `${pretty ? text : printable(text)}\n`);
  }
  for (const notice of notices) {
    const { code, path, message } = notice;
    const report = failsBuild(notice, warnAsError) ? fail : warn;
    report(`${shownPath(path)}: ${message} (${code})`);
  }
}

function reportStale({ writes, deletions, lexicons }: BuildPlan): ExitCode {
  for (const { path, reason } of writes) say(`${shownPath(path)} is out of date. ${reason}`);
  for (const path of deletions) say(`${shownPath(path)} is out of date. It has no source.`);
  if (writes.length + deletions.length === 0) {
    say(`${count(lexicons, "lexicon")}, all up to date.`);
    return EXIT.fine;
  }
  fail("The JSON is out of date. Run this without --check, and commit the result.");
  return EXIT.findings;
}

function apply({ writes, deletions, lexicons, outputFolder }: BuildPlan): ExitCode {
  // Deleting comes first: where case is ignored, a renamed lexicon's old file is also its new one.
  for (const path of deletions) {
    rmSync(path, { force: true });
    for (
      let each = dirname(path);
      each !== outputFolder && isEmptyFolder(each);
      each = dirname(each)
    ) {
      rmdirSync(each);
    }
    say(`Deleted ${shownPath(path)}.`);
  }
  for (const { path, content } of writes) writeOrFail(path, content);
  const changes = `${writes.length} written, ${lexicons - writes.length} unchanged`;
  say(`Compiled ${count(lexicons, "lexicon")} to ${shownPath(outputFolder)}: ${changes}.`);
  return EXIT.fine;
}

function isEmptyFolder(path: string): boolean {
  return lstatSync(path).isDirectory() && readdirSync(path).length === 0;
}
