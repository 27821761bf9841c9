import { isDeepStrictEqual } from "node:util";
import { shownPath } from "../../disk/read.js";
import { Failure, UsageError } from "../../failure.js";
import { candidateOf, collect, idOf, type ParsedFile } from "../../lexicon/collect.js";
import { compareVersions } from "../../lexicon/evolution/compare.js";
import { checkShape } from "../../lexicon/shape.js";
import { count } from "../../lexicon/text.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { openFolder, openProject, unquoted } from "../../project/project.js";
import { fetchBaseline, readBaseline } from "../baseline.js";
import { defineCommand, EXIT } from "../command.js";
import { NETWORK_HELP, NETWORK_OPTIONS, settingsFrom } from "../remote/network-options.js";
import { isRefused, judge, printChanges } from "../terminal/change-report.js";
import { say, sayJson, warn } from "../terminal/output.js";

export const command = defineCommand({
  help: `Compare Lexicon JSON with an earlier version, and exit with 1 if a change breaks it.

Usage: tsp-lexicon breaking [dir] [patterns...] --against <folder, git ref or "published">

dir is the project's folder, or lexicons. Patterns, such as 'com.example.*', narrow the check to them.

Options:
  --against <baseline>   A folder, a git ref, or "published" for what the network has
  --accept <id>          Allow one change, by the id printed with it. Can be repeated
  --json                 Print the findings as JSON

${NETWORK_HELP}

Examples:
  tsp-lexicon breaking --against origin/main
  tsp-lexicon breaking lexicons --against ../release/lexicons --json
  tsp-lexicon breaking 'com.example.*' --against published`,
  options: {
    against: { type: "string" },
    accept: { type: "string", multiple: true },
    json: { type: "boolean" },
    ...NETWORK_OPTIONS,
  },

  async run(operands, flags) {
    const written = operands.filter((operand) => unquoted(operand).endsWith(".*"));
    const [named, extra] = operands.filter((operand) => !written.includes(operand));
    if (extra !== undefined) throw new UsageError("Name one folder at most.");
    if (!flags.against) throw new UsageError("Say what to compare with, as in --against main.");
    const project = openProject({ patterns: written, folder: named });
    const { patterns } = project;
    const { files } = openFolder(project, "an argument");
    const dir = shownPath(project.folder);

    let before: LexiconDocument[];
    let after: LexiconDocument[];
    if (flags.against === "published") {
      const isOurs = (file: ParsedFile): boolean => patterns?.owns(idOf(file) ?? "") ?? true;
      after = documentsOf(
        files.filter((file) => isOurs(file) || !isMisshapen(file)),
        dir,
      );
      before = await fetchBaseline(after, patterns, settingsFrom(flags));
    } else {
      const earlier = readBaseline(flags.against, project.folder);
      const skipped = unchangedAndMisshapen(earlier, files);
      before = documentsOf(
        earlier.filter((file) => !skipped.has(idOf(file))),
        "the baseline",
      );
      after = documentsOf(
        files.filter((file) => !skipped.has(idOf(file))),
        dir,
      );
    }

    const inScope = (nsid: string): boolean => patterns?.owns(nsid) ?? true;
    const compared = before.filter(({ id }) => inScope(id)).length;
    if (compared === 0 && flags.against !== "published") {
      throw new Failure("No lexicon of the baseline was compared. Check the patterns.");
    }
    const findings = judge(
      compareVersions(before, after).filter(({ lexicon }) => inScope(lexicon)),
      flags.accept,
    );
    const breaks = findings.filter(isRefused).length;
    if (flags.json) {
      sayJson({ breaking: breaks > 0, findings });
    } else {
      printChanges(findings);
      const notices = findings.filter(({ severity }) => severity === "notice").length;
      say(
        `Compared ${count(compared, "lexicon")}: ${count(breaks, "break")}, ${count(notices, "notice")}.`,
      );
    }
    return breaks > 0 ? EXIT.findings : EXIT.fine;
  },
});

function documentsOf(files: ParsedFile[], source: string): LexiconDocument[] {
  const { documents, problems } = collect(files, "short-nsid");
  if (problems.length === 0) return documents;
  throw new Failure(
    `Nothing was compared, because ${source} cannot be read in full.\n${problems.join("\n")}`,
  );
}

function isMisshapen(file: ParsedFile): boolean {
  const candidate = candidateOf(file);
  return !!candidate && checkShape(candidate).some(({ code }) => code !== "short-nsid");
}

/** A vendored lexicon may use a def type that we do not know. While it stays the same, that is fine. */
function unchangedAndMisshapen(before: ParsedFile[], after: ParsedFile[]): Set<string | undefined> {
  const ids = new Set<string | undefined>();
  for (const file of after.filter(isMisshapen)) {
    const isSame = (old: ParsedFile): boolean =>
      isDeepStrictEqual(candidateOf(old), candidateOf(file));
    if (idOf(file) === undefined || !before.some(isSame)) continue;
    warn(`${file.path} is not a valid lexicon. It is unchanged, so it is left out.`);
    ids.add(idOf(file));
  }
  return ids;
}
