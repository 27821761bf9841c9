import type { JsonFile } from "../../../disk/read.js";
import type { External } from "../../../importer/externals.js";
import { isError } from "../../../lexicon/findings.js";
import { describeBreak, describeShapeIssue } from "../../../lexicon/reading/read.js";
import { salvage } from "../../../lexicon/reading/salvage.js";
import { compareIds } from "../../../lexicon/refs.js";
import type { BuildDiagnostic } from "../build-diagnostics.js";

/**
 * Takes from files with no source whatever can be understood, and names the rest.
 * @param isNeeded Whether it is an error if nothing of a file can be understood.
 */
export function readExternals(
  files: JsonFile[],
  isNeeded: (file: JsonFile) => boolean = () => false,
): { externals: External[]; notices: BuildDiagnostic[] } {
  const found = new Map<string, { external: External; path: string }>();
  const notices: BuildDiagnostic[] = [];
  for (const file of files) {
    const { parsed, absolutePath: path } = file;
    const warn = (message: string): void =>
      void notices.push({ code: "broken-lexicon", path, message });
    const refuse = (problem: string): void => {
      if (isNeeded(file)) notices.push({ code: "broken-own-lexicon", path, message: problem });
      else warn(`${problem} The file is left out.`);
    };
    if (parsed.kind === "broken") refuse(describeBreak(parsed));
    if (parsed.kind !== "candidate") continue;

    const { findings, fatal, lexicon } = salvage(parsed.candidate);
    const unusable = findings.find((finding) => !isError(finding));
    if (fatal) refuse(describeShapeIssue(fatal));
    else if (unusable) warn(`${describeShapeIssue(unusable)} The file is left out.`);
    if (!lexicon || unusable) continue;
    const [first] = findings;
    if (first)
      warn(`${describeShapeIssue(first)} Such a def can be referred to, but is not checked.`);
    const twin = found.get(lexicon.id);
    if (twin) warn(`${twin.path} has the same id, ${lexicon.id}, and is used instead. Keep one.`);
    else found.set(lexicon.id, { external: lexicon, path: file.path });
  }
  return {
    externals: [...found.values()].map(({ external }) => external).sort(compareIds),
    notices,
  };
}
