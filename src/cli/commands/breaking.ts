import type { UnreadablePart } from "../../checks/evolution/comparable-part.js";
import {
  compareVersions,
  isUnacceptedBreak,
  type ComparisonPolicy,
  type ComparisonResult,
} from "../../checks/evolution/compare-versions.js";
import { UsageError, UserError } from "../../common/errors.js";
import { isSameJson } from "../../common/json.js";
import { pluralize } from "../../common/text.js";
import type { JsonFile } from "../../disk/json-files.js";
import { toDisplayPath, toShellPath } from "../../disk/paths.js";
import { tryStat } from "../../disk/tracked-fs.js";
import { getClaimedId } from "../../lexicon/parsing/collect-documents.js";
import { openProject } from "../../project/project.js";
import { resolveComparisonPolicy } from "../../workflows/breaking/comparison-policy.js";
import {
  readBaseline,
  readFolderVersion,
  type FolderVersion,
} from "../../workflows/breaking/read-folder-versions.js";
import { defineCommand, EXIT } from "../command.js";
import { openInventoryAndWarnIfStale } from "../open-lexicons.js";
import { NETWORK_HELP, NETWORK_OPTIONS, parseNetworkFlags } from "../remote/network-options.js";
import { LEXICONS_HELP, LEXICONS_OPTION } from "../shared-options.js";
import { splitOperands } from "../split-operands.js";
import {
  POLICY_HELP,
  POLICY_OPTIONS,
  printChanges,
  warnAboutUnusedAccepts,
} from "../terminal/breaking-change-report.js";
import { print, printJson, printWarning } from "../terminal/output.js";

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
    const { patterns: patternOperands, paths } = splitOperands(operands);
    // Earlier releases took the folder as an operand, which still works.
    const [folderArg, extraFolder] = new Set([
      ...paths,
      ...(flags.lexicons ? [flags.lexicons] : []),
    ]);
    const { against } = flags;
    if (extraFolder !== undefined)
      throw new UsageError(
        `Name one folder at most. To compare two, write --lexicons ${toShellPath(extraFolder)} --against ${toShellPath(folderArg ?? ".")}, the earlier one last.`,
      );
    if (!against)
      throw new UsageError(
        `Say what to compare with, as in --against ${folderArg && !tryStat(folderArg) ? folderArg : "main"}.`,
      );
    const project = openProject({ patterns: patternOperands, folder: folderArg });
    const patterns = project.cliPatterns ?? project.ownedPatterns;
    const inventory = await openInventoryAndWarnIfStale(project);
    const { folder } = inventory;
    // The lexicon named by a pattern's prefix is owned only while it has a source, so a removed one may have been owned.
    const isInScope = (nsid: string): boolean =>
      inventory.isChosen(nsid) ||
      (!!patterns?.isPrefix(nsid) &&
        !project.ownedPatterns?.matches(nsid) &&
        !folder.findByNsid(nsid) &&
        against !== "published");
    const policy: ComparisonPolicy = {
      ...resolveComparisonPolicy(project, flags),
      isChecked: isInScope,
    };
    const mayBeInScope = (file: JsonFile): boolean =>
      inventory.fileMatches(file, isInScope) && !policy.isIgnored?.(getClaimedId(file) ?? "");

    const after = readFolderVersion(folder.files, mayBeInScope);
    assertReadable(after.errors, toDisplayPath(folder.path));
    let before: FolderVersion;
    if (against === "published") {
      const baseline = await import("../remote/published-baseline.js");
      before = await baseline.fetchPublishedBaseline(
        after.documents,
        patterns,
        isInScope,
        parseNetworkFlags(flags),
      );
    } else {
      before = readFolderVersion(readBaseline(against, folder, mayBeInScope), mayBeInScope);
    }
    assertReadable(before.errors, "the baseline");
    const isEnforced = (nsid: string): boolean => isInScope(nsid) && !policy.isIgnored?.(nsid);
    const gaps = findChangedGaps(before, after, isEnforced);

    const comparedCount = before.documents.filter(({ id }) => isEnforced(id)).length;
    if (against !== "published" && !before.documents.some(({ id }) => isInScope(id))) {
      throw new UserError("No lexicon of the baseline was compared. Check the patterns.");
    }
    const verdict = compareVersions(before.documents, after.documents, {
      ...policy,
      gaps,
      reportsDependencies: true,
    });
    printResult(verdict, comparedCount, flags.json ?? false);
    return verdict.changes.some(isUnacceptedBreak) ? EXIT.error : EXIT.success;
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
): UnreadablePart[] {
  const hasGap = ({ gaps }: FolderVersion, gap: UnreadablePart): boolean =>
    gaps.some((each) => isSameJson(each, gap));
  const describeGap = (gap: UnreadablePart): string => `${gap.lexicon}: ${gap.error}`;
  const newGaps = after.gaps.filter((gap) => isEnforced(gap.lexicon) && !hasGap(before, gap));
  assertReadable(newGaps.map(describeGap), "the new version");
  for (const gap of before.gaps.filter(({ lexicon }) => isEnforced(lexicon))) {
    printWarning(
      `${describeGap(gap)} ${hasGap(after, gap) ? "It is unchanged, so it is left out." : "That is in the baseline, so nothing was compared there."}`,
    );
  }
  return before.gaps.filter((gap) => !hasGap(after, gap));
}

function printResult(verdict: ComparisonResult, comparedCount: number, asJson: boolean): void {
  const { changes } = verdict;
  const breakCount = changes.filter(isUnacceptedBreak).length;
  warnAboutUnusedAccepts(verdict);
  if (asJson) return printJson({ breaking: breakCount > 0, findings: changes });
  printChanges(changes);
  const noticeCount = changes.filter(({ severity }) => severity === "notice").length;
  print(
    `Compared ${pluralize(comparedCount, "lexicon")}: ${pluralize(breakCount, "break")}, ${pluralize(noticeCount, "notice")}.`,
  );
}
