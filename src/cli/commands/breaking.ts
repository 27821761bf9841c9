import {
  compareVersions,
  isRefused,
  type Policy,
  type Verdict,
} from "../../checks/evolution/compare.js";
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
    const { patterns: patternOperands, paths } = patternsAndPaths(operands);
    // Earlier releases took the folder as an operand, which still works.
    const [folderArg, extraFolder] = new Set([
      ...paths,
      ...(flags.lexicons ? [flags.lexicons] : []),
    ]);
    const { against } = flags;
    if (extraFolder !== undefined)
      throw new UsageError(
        `Name one folder at most. To compare two, write --lexicons ${extraFolder} --against ${folderArg}, the earlier one last.`,
      );
    if (!against)
      throw new UsageError(
        `Say what to compare with, as in --against ${folderArg && !statOf(folderArg) ? folderArg : "main"}.`,
      );
    const project = openProject({ patterns: patternOperands, folder: folderArg });
    const patterns = project.given ?? project.claimed;
    const inventory = await openJson(project);
    const { folder } = inventory;
    // The lexicon named by a pattern's prefix is owned only while it has a source, so a removed one may have been owned.
    const isInScope = (nsid: string): boolean =>
      inventory.isChosen(nsid) ||
      (!!patterns?.isPrefix(nsid) &&
        !project.claimed?.owns(nsid) &&
        !folder.homeOf(nsid) &&
        against !== "published");
    const policy: Policy = { ...policyOf(project, flags), isJudged: isInScope };
    const mayBeInScope = (file: JsonFile): boolean =>
      inventory.matches(file, isInScope) && !policy.isIgnored?.(claimedIdOf(file) ?? "");

    const after = readVersion(folder.files, mayBeInScope);
    assertReadable(after.problems, shownPath(folder.path));
    let before: FolderVersion;
    if (against === "published") {
      const baseline = await import("../remote/published-baseline.js");
      before = await baseline.fetchBaseline(
        after.documents,
        patterns,
        isInScope,
        settingsFrom(flags),
      );
    } else {
      before = readVersion(readBaseline(against, folder, mayBeInScope), mayBeInScope);
    }
    assertReadable(before.problems, "the baseline");
    const isEnforced = (nsid: string): boolean => isInScope(nsid) && !policy.isIgnored?.(nsid);
    const gaps = findChangedGaps(before, after, isEnforced);

    const comparedCount = before.documents.filter(({ id }) => isEnforced(id)).length;
    if (against !== "published" && !before.documents.some(({ id }) => isInScope(id))) {
      throw new UserError("No lexicon of the baseline was compared. Check the patterns.");
    }
    const verdict = compareVersions(before.documents, after.documents, {
      ...policy,
      gaps,
      noticesFollowed: true,
    });
    printResult(verdict, comparedCount, flags.json ?? false);
    return verdict.changes.some(isRefused) ? EXIT.findings : EXIT.fine;
  },
});

function assertReadable(errors: string[], source: string): void {
  if (errors.length === 0) return;
  throw new UserError(
    `Nothing was compared, because ${source} cannot be read in full.\n${errors.join("\n")}`,
  );
}

/** Returns the unreadable parts of the baseline that have changed since. Throws if the new version adds one. */
function findChangedGaps(
  before: FolderVersion,
  after: FolderVersion,
  isEnforced: (nsid: string) => boolean,
): Gap[] {
  const hasGap = ({ gaps }: FolderVersion, gap: Gap): boolean =>
    gaps.some((each) => isSameJson(each, gap));
  const describeGap = (gap: Gap): string => `${gap.lexicon}: ${gap.problem}`;
  const newGaps = after.gaps.filter((gap) => isEnforced(gap.lexicon) && !hasGap(before, gap));
  assertReadable(newGaps.map(describeGap), "the new version");
  for (const gap of before.gaps.filter(({ lexicon }) => isEnforced(lexicon))) {
    warn(
      `${describeGap(gap)} ${hasGap(after, gap) ? "It is unchanged, so it is left out." : "That is in the baseline, so nothing was compared there."}`,
    );
  }
  return before.gaps.filter((gap) => !hasGap(after, gap));
}

function printResult(verdict: Verdict, comparedCount: number, asJson: boolean): void {
  const { changes } = verdict;
  const breakCount = changes.filter(isRefused).length;
  warnOfUnmatched(verdict);
  if (asJson) return sayJson({ breaking: breakCount > 0, findings: changes });
  printChanges(changes);
  const noticeCount = changes.filter(({ severity }) => severity === "notice").length;
  say(
    `Compared ${count(comparedCount, "lexicon")}: ${count(breakCount, "break")}, ${count(noticeCount, "notice")}.`,
  );
}
