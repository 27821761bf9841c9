import { pluralize } from "../../common/text.js";
import type { RoundTripResult } from "../../importer/verify-round-trip.js";
import type { AdoptionPlan } from "../../workflows/import/adopt-json-as-sources.js";
import { formatDiagnosticInFolder } from "../../workflows/import/convert-lexicons.js";
import type { ProjectScan } from "../../workflows/init/scan-project.js";
import { EXIT, type ExitCode } from "../command.js";
import { print, printError, printWarning, showProgress } from "./output.js";

export function showConversionProgress(done: number, total: number): void {
  showProgress(
    done < total
      ? `Converting: ${done} of ${total}`
      : "Compiling the result, to compare it with the input",
  );
}

/** Reports the round-trip check, and returns whether the sources compile back to the same JSON. */
export function reportRoundTrip(
  { diagnostics, differences }: RoundTripResult,
  folder: string,
): boolean {
  for (const diagnostic of diagnostics) {
    (diagnostic.severity === "error" ? printError : printWarning)(
      formatDiagnosticInFolder(diagnostic, folder),
    );
  }
  for (const difference of differences) printError(`The conversion is not exact. ${difference}`);
  return differences.length === 0 && diagnostics.every(({ severity }) => severity !== "error");
}

/** Prints the summary of an import. Call it last, so that the package manager's output does not hide it. */
export function reportImport(
  { converted, leftOut, reasons, warnings }: AdoptionPlan,
  { layout, owned, withoutSource }: ProjectScan,
): ExitCode {
  for (const warning of warnings) printWarning(formatDiagnosticInFolder(warning, layout.sources));
  reasons.forEach(printError);
  const alreadyConverted = owned.length - withoutSource.length;
  const summary = `Converted ${pluralize(converted.length, "lexicon")}${alreadyConverted ? `; ${alreadyConverted} had a source already` : ""}.`;
  if (leftOut.length === 0) {
    print(`${summary} None was left out.`);
    return EXIT.success;
  }
  print(`${summary} Left out ${leftOut.length}, for the reasons above:`);
  for (const { path } of leftOut) print(`  ${path}`);
  print(
    "What is left out stays as JSON, and --prune keeps it. A file that cannot be read at all fails the build. To convert one, fix it and run tsp-lexicon import.",
  );
  return EXIT.error;
}
