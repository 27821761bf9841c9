import { count } from "../../common/text.js";
import type { Proof } from "../../importer/prove.js";
import type { Adoption } from "../../workflows/import/adoption.js";
import { describeInFolder } from "../../workflows/import/convert-lexicons.js";
import type { Survey } from "../../workflows/init/survey.js";
import { EXIT, type ExitCode } from "../command.js";
import { fail, progress, say, warn } from "./output.js";

export function showConversionProgress(done: number, total: number): void {
  progress(
    done < total
      ? `Converting: ${done} of ${total}`
      : "Compiling the result, to compare it with the input",
  );
}

/** Returns whether all is the same. */
export function reportProof({ diagnostics, differences }: Proof, folder: string): boolean {
  for (const diagnostic of diagnostics) {
    (diagnostic.severity === "error" ? fail : warn)(describeInFolder(diagnostic, folder));
  }
  for (const difference of differences) fail(`The conversion is not exact. ${difference}`);
  return differences.length === 0 && diagnostics.every(({ severity }) => severity !== "error");
}

/** The last words of an adoption, so that no installer's output hides them. */
export function reportAdoption(
  { converted, leftOut, reasons, warnings }: Adoption,
  { layout, owned, sourceless }: Survey,
): ExitCode {
  for (const warning of warnings) warn(describeInFolder(warning, layout.sources));
  reasons.forEach(fail);
  const earlier = owned.length - sourceless.length;
  const done = `Converted ${count(converted.length, "lexicon")}${earlier ? `; ${earlier} had a source already` : ""}.`;
  if (leftOut.length === 0) {
    say(`${done} None was left out.`);
    return EXIT.fine;
  }
  say(`${done} Left out ${leftOut.length}, for the reasons above:`);
  for (const { path } of leftOut) say(`  ${path}`);
  say(
    "What is left out stays as JSON, and --prune keeps it. A file that cannot be read at all fails the build. To convert one, fix it and run tsp-lexicon import.",
  );
  return EXIT.findings;
}
