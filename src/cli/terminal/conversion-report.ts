import { count } from "../../common/text.js";
import type { Proof } from "../../importer/prove.js";
import type { Adoption } from "../../workflows/import/adoption.js";
import { describeInFolder } from "../../workflows/import/convert-lexicons.js";
import type { Survey } from "../../workflows/init/survey.js";
import { EXIT, type ExitCode } from "../command.js";
import { fail, progress, say, warn } from "./output.js";

export function showConversionProgress(summary: number, total: number): void {
  progress(
    summary < total
      ? `Converting: ${summary} of ${total}`
      : "Compiling the result, to compare it with the input",
  );
}

/** Reports the round-trip check, and returns whether the sources compile back to the same JSON. */
export function reportProof({ diagnostics, differences }: Proof, folder: string): boolean {
  for (const diagnostic of diagnostics) {
    (diagnostic.severity === "error" ? fail : warn)(describeInFolder(diagnostic, folder));
  }
  for (const difference of differences) fail(`The conversion is not exact. ${difference}`);
  return differences.length === 0 && diagnostics.every(({ severity }) => severity !== "error");
}

/** Prints the summary of an import. Call it last, so that the package manager's output does not hide it. */
export function reportAdoption(
  { converted, leftOut, reasons, warnings }: Adoption,
  { layout, owned, sourceless: withoutSource }: Survey,
): ExitCode {
  for (const warning of warnings) warn(describeInFolder(warning, layout.sources));
  reasons.forEach(fail);
  const alreadyConverted = owned.length - withoutSource.length;
  const summary = `Converted ${count(converted.length, "lexicon")}${alreadyConverted ? `; ${alreadyConverted} had a source already` : ""}.`;
  if (leftOut.length === 0) {
    say(`${summary} None was left out.`);
    return EXIT.fine;
  }
  say(`${summary} Left out ${leftOut.length}, for the reasons above:`);
  for (const { path } of leftOut) say(`  ${path}`);
  say(
    "What is left out stays as JSON, and --prune keeps it. A file that cannot be read at all fails the build. To convert one, fix it and run tsp-lexicon import.",
  );
  return EXIT.findings;
}
