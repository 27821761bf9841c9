import { compareVersions, isRefused, type Verdict } from "../../checks/evolution/compare.js";
import type { Gap } from "../../checks/evolution/readable.js";
import { UsageError, UserError } from "../../common/errors.js";
import { isSameJson } from "../../common/json.js";
import { count } from "../../common/text.js";
import { statOf } from "../../disk/files.js";
import { shownPath, type JsonFile } from "../../disk/read.js";
import { claimedIdOf } from "../../lexicon/reading/collect.js";
import { openProject } from "../../project/project.js";
import { policyOf } from "../../workflows/breaking/policy.js";
import {
  readBaseline,
  readVersion,
  type FolderVersion,
} from "../../workflows/breaking/read-versions.js";
import { defineCommand, EXIT } from "../command.js";
import { openJson } from "../json-input.js";
import { patternsAndPaths } from "../operands.js";
import { LEXICONS_HELP, LEXICONS_OPTION } from "../options.js";
import { NETWORK_HELP, NETWORK_OPTIONS, settingsFrom } from "../remote/network-options.js";
import {
  POLICY_HELP,
  POLICY_OPTIONS,
  printChanges,
  warnOfUnmatched,
} from "../terminal/change-report.js";
import { say, sayJson, warn } from "../terminal/output.js";

export const command = defineCommand({
  help: `Compare Lexicon JSON with an earlier version, and exit with 1 if a change breaks it.

Usage: tsp-lexicon breaking [patterns...] --against <folder, git ref or "published">

Only the lexicons that the patterns or the project name are judged; refs into the others are followed.

Options:
  --against <baseline>   A folder, a git ref, or "published" for what the network has
  --lexicons <dir>       ${LEXICONS_HELP}
  --json                 Print the findings as JSON

${POLICY_HELP}

${NETWORK_HELP}

Examples:
  tsp-lexicon breaking --against origin/main
  tsp-lexicon breaking --against ../release/lexicons --json
  tsp-lexicon breaking 'com.example.*' --against published`,
  options: {
    against: { type: "string" },
    json: { type: "boolean" },
    ...LEXICONS_OPTION,
    ...POLICY_OPTIONS,
    ...NETWORK_OPTIONS,
  },

  async run(operands, flags) {
    const { patterns: written, paths } = patternsAndPaths(operands);
    // The folder was released as an operand.
    const [named, extra] = new Set([...paths, ...(flags.lexicons ? [flags.lexicons] : [])]);
    const { against } = flags;
    if (extra !== undefined)
      throw new UsageError(
        `Name one folder at most. To compare two, write --lexicons ${extra} --against ${named}, the earlier one last.`,
      );
    if (!against)
      throw new UsageError(
        `Say what to compare with, as in --against ${named && !statOf(named) ? named : "main"}.`,
      );
    const project = openProject({ patterns: written, folder: named });
    const patterns = project.given ?? project.claimed;
    const inventory = await openJson(project);
    const { folder } = inventory;
    // The lexicon that a pattern's prefix names is the user's while it has a source, and so may have been.
    const isJudged = (nsid: string): boolean =>
      inventory.isChosen(nsid) ||
      (!!patterns?.isPrefix(nsid) &&
        !project.claimed?.owns(nsid) &&
        !folder.homeOf(nsid) &&
        against !== "published");
    const policy = { ...policyOf(project, flags), isJudged };
    const mayBeJudged = (file: JsonFile): boolean =>
      inventory.matches(file, isJudged) && !policy.isIgnored?.(claimedIdOf(file) ?? "");

    const after = whole(readVersion(folder.files, mayBeJudged), shownPath(folder.path));
    const before = whole(
      against === "published"
        ? await (
            await import("../remote/published-baseline.js")
          ).fetchBaseline(after.documents, patterns, isJudged, settingsFrom(flags))
        : readVersion(readBaseline(against, folder, mayBeJudged), mayBeJudged),
      "the baseline",
    );
    const isGuarded = (nsid: string): boolean => policy.isJudged(nsid) && !policy.isIgnored?.(nsid);
    const gaps = changedGaps(before, after, isGuarded);

    const compared = before.documents.filter(({ id }) => isGuarded(id)).length;
    if (against !== "published" && !before.documents.some(({ id }) => policy.isJudged(id))) {
      throw new UserError("No lexicon of the baseline was compared. Check the patterns.");
    }
    const verdict = compareVersions(before.documents, after.documents, {
      ...policy,
      gaps,
      noticesFollowed: true,
    });
    report(verdict, compared, flags.json ?? false);
    return verdict.changes.some(isRefused) ? EXIT.findings : EXIT.fine;
  },
});

function whole(version: FolderVersion, source: string): FolderVersion {
  if (version.problems.length === 0) return version;
  throw new UserError(
    `Nothing was compared, because ${source} cannot be read in full.\n${version.problems.join("\n")}`,
  );
}

/** The baseline's faults, less those that are still there just as they were. A new fault stops the check. */
function changedGaps(
  before: FolderVersion,
  after: FolderVersion,
  isGuarded: (nsid: string) => boolean,
): Gap[] {
  const isIn = ({ gaps }: FolderVersion, gap: Gap): boolean =>
    gaps.some((each) => isSameJson(each, gap));
  const describe = ({ lexicon, problem }: Gap): string => `${lexicon}: ${problem}`;
  const fresh = after.gaps.filter((gap) => isGuarded(gap.lexicon) && !isIn(before, gap));
  whole({ ...after, problems: fresh.map(describe) }, "the new version");
  for (const gap of before.gaps.filter(({ lexicon }) => isGuarded(lexicon))) {
    warn(
      `${describe(gap)} ${isIn(after, gap) ? "It is unchanged, so it is left out." : "That is in the baseline, so nothing was compared there."}`,
    );
  }
  return before.gaps.filter((gap) => !isIn(after, gap));
}

function report(verdict: Verdict, compared: number, asJson: boolean): void {
  const { changes } = verdict;
  const breaks = changes.filter(isRefused).length;
  warnOfUnmatched(verdict);
  if (asJson) return sayJson({ breaking: breaks > 0, findings: changes });
  printChanges(changes);
  const notices = changes.filter(({ severity }) => severity === "notice").length;
  say(
    `Compared ${count(compared, "lexicon")}: ${count(breaks, "break")}, ${count(notices, "notice")}.`,
  );
}
