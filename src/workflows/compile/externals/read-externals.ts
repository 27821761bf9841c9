import type { JsonFile } from "../../../disk/json-files.js";
import type { ExternalLexicon } from "../../../importer/printing/external-lexicons.js";
import { isError } from "../../../lexicon/findings.js";
import { describeParseError, describeShapeIssue } from "../../../lexicon/parsing/parse-lexicon.js";
import { salvageValidDefs } from "../../../lexicon/parsing/salvage-valid-defs.js";
import { compareIds } from "../../../lexicon/refs.js";
import type { BuildDiagnostic } from "../build-diagnostics.js";

/**
 * Reads whatever is usable from JSON files that have no source, and reports the rest.
 * @param isNeeded Whether a completely unusable file is an error rather than a warning.
 */
export function readExternals(
  files: JsonFile[],
  isNeeded: (file: JsonFile) => boolean = () => false,
): { externals: ExternalLexicon[]; diagnostics: BuildDiagnostic[] } {
  const byId = new Map<string, { external: ExternalLexicon; path: string }>();
  const diagnostics: BuildDiagnostic[] = [];
  for (const file of files) {
    const { parsed, absolutePath: path } = file;
    const warn = (message: string): void =>
      void diagnostics.push({ code: "broken-lexicon", path, message });
    const reportUnreadable = (message: string): void => {
      if (isNeeded(file)) diagnostics.push({ code: "broken-own-lexicon", path, message });
      else warn(`${message} The file is left out.`);
    };
    if (parsed.kind === "broken") reportUnreadable(describeParseError(parsed));
    if (parsed.kind !== "candidate") continue;

    const { findings, fatal, lexicon } = salvageValidDefs(parsed.candidate);
    const unusable = findings.find((finding) => !isError(finding));
    if (fatal) reportUnreadable(describeShapeIssue(fatal));
    else if (unusable) warn(`${describeShapeIssue(unusable)} The file is left out.`);
    if (!lexicon || unusable) continue;
    const [first] = findings;
    if (first)
      warn(`${describeShapeIssue(first)} Such a def can be referred to, but is not checked.`);
    const duplicate = byId.get(lexicon.id);
    if (duplicate)
      warn(`${duplicate.path} has the same id, ${lexicon.id}, and is used instead. Keep one.`);
    else byId.set(lexicon.id, { external: lexicon, path: file.path });
  }
  return {
    externals: [...byId.values()].map(({ external }) => external).sort(compareIds),
    diagnostics,
  };
}
