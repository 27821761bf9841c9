import { isUnacceptedBreak } from "../../checks/evolution/compare-versions.js";
import { findResolverIssues } from "../../checks/resolver-compatibility.js";
import { checkRules } from "../../checks/rules/index.js";
import { UserError } from "../../common/errors.js";
import { pluralize } from "../../common/text.js";
import { isError } from "../../lexicon/findings.js";
import type { NsidPatterns } from "../../lexicon/nsid-patterns.js";
import { describeShapeIssue } from "../../lexicon/parsing/parse-lexicon.js";
import { RefScope } from "../../lexicon/ref-scope.js";
import { getNsidGroup } from "../../lexicon/refs.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import {
  compareWithPublished,
  parsePublishedRecord,
  type PublishStatus,
} from "../../network/compare-published.js";
import { formatTxtRecord } from "../../network/dns.js";
import { findStorageIssue, type RecordWrite } from "../../network/lexicon-repository.js";
import { lookUpGroups } from "../../network/list-published.js";
import type { NetworkSettings } from "../../network/settings.js";
import { requireInventory } from "../../project/inventory/load-inventory.js";
import { splitLexicons, type LocalLexicons } from "../../project/inventory/project-lexicons.js";
import { openProject, requirePatterns } from "../../project/project.js";
import { resolveComparisonPolicy } from "../../workflows/breaking/comparison-policy.js";
import { defineCommand, EXIT } from "../command.js";
import { warnIfStale } from "../open-lexicons.js";
import { assertJsonUpToDate } from "../remote/check-stale-before-publish.js";
import { CONFIRM_OPTIONS, confirmAndCommit } from "../remote/confirm-writes.js";
import { LOGIN_HELP, withRepository } from "../remote/login.js";
import { NETWORK_HELP, NETWORK_OPTIONS, parseNetworkFlags } from "../remote/network-options.js";
import { LEGACY_OUT_FLAG, LEXICONS_HELP, LEXICONS_OPTION } from "../shared-options.js";
import {
  POLICY_HELP,
  POLICY_OPTIONS,
  printChanges,
  warnAboutUnusedAccepts,
} from "../terminal/breaking-change-report.js";
import { print, printError, printWarning, showProgress } from "../terminal/output.js";

export const command = defineCommand({
  help: `Publish your lexicons to the network. It writes only what changed, and never deletes.

Usage: tsp-lexicon publish [patterns...] [options]

${LOGIN_HELP}

Options:
  --lexicons <dir>       ${LEXICONS_HELP}
  -y, --yes              Do not ask before writing
  --dry-run              Check and show the plan, and stop there
  --skip-dns-check       Publish even where DNS does not name this account
  --allow-unresolvable   Publish even what the official resolver refuses
  --allow-stale          Publish the JSON even if it is not what its sources give

${POLICY_HELP}

${NETWORK_HELP}

Examples:
  tsp-lexicon publish 'com.example.*' --dry-run
  tsp-lexicon publish 'com.example.*' --yes`,
  options: {
    ...LEXICONS_OPTION,
    "allow-stale": { type: "boolean" },
    "allow-unresolvable": { type: "boolean" },
    ...POLICY_OPTIONS,
    "skip-dns-check": { type: "boolean" },
    ...CONFIRM_OPTIONS,
    ...NETWORK_OPTIONS,
  },
  legacyFlags: LEGACY_OUT_FLAG,

  async run(operands, flags) {
    const project = openProject({ patterns: operands, folder: flags.lexicons });
    const patterns = requirePatterns(project);
    const settings = parseNetworkFlags(flags);
    const policy = resolveComparisonPolicy(project, flags);
    const inventory = await requireInventory(project);
    const isPublishable = (nsid: string): boolean => inventory.isPublishable(nsid);
    const local = splitLexicons(inventory, isPublishable);
    assertValidLexicons(local, patterns, isPublishable);
    if (flags["allow-stale"]) warnIfStale(inventory);
    else await assertJsonUpToDate(inventory);

    return withRepository(settings, flags["dry-run"] ?? false, async (repository) => {
      showProgress("Reading what is published");
      const snapshot = await repository.takeSnapshot();
      const ownRecords = [...snapshot.records].filter(([nsid]) => isPublishable(nsid));
      const published = new Map(
        ownRecords.map(([nsid, { value }]) => [nsid, parsePublishedRecord(nsid, value)]),
      );
      const { statuses, verdict } = compareWithPublished(
        local.owned,
        local.vendored,
        published,
        policy,
      );
      const writes = planWrites(statuses);

      warnAboutUnusedAccepts(verdict);
      printChanges(verdict.changes);
      const breakCount = verdict.changes.filter(isUnacceptedBreak).length;
      const errors: string[] = [];
      if (breakCount > 0)
        errors.push(
          `${pluralize(breakCount, "change")} would break what is published. Undo or accept each.`,
        );
      if (!flags["allow-unresolvable"]) errors.push(...checkResolvable(writes));
      if (!flags["skip-dns-check"])
        errors.push(...(await checkDns(local.owned, repository.did, settings)));
      errors.forEach(printError);
      if (errors.length > 0) throw new UserError("Nothing was published.");

      if (writes.length === 0)
        print(`Nothing to publish: ${pluralize(local.owned.length, "lexicon")} in sync.`);
      else await confirmAndCommit(repository, snapshot, writes, flags);
      return EXIT.success;
    });
  },
});

function assertValidLexicons(
  { owned, vendored, errors: readErrors }: LocalLexicons,
  patterns: NsidPatterns,
  isPublishable: (nsid: string) => boolean,
): void {
  const errors = [...readErrors];
  const scope = RefScope.fromDocuments([...owned, ...vendored], isPublishable);
  for (const document of owned) {
    for (const finding of checkRules(document, scope)) {
      const text = `${document.id}: ${describeShapeIssue(finding)}`;
      if (isError(finding)) errors.push(text);
      else printWarning(text);
    }
    const issue = findStorageIssue(document);
    if (issue) errors.push(`${document.id}: ${describeShapeIssue(issue)}`);
  }
  errors.forEach(printError);
  if (errors.length > 0)
    throw new UserError("Nothing was published, because a lexicon is invalid.");
  if (owned.length === 0)
    throw new UserError(`No lexicon matches ${patterns}. Check the patterns and --lexicons.`);
}

/** Prints the plan, and returns its writes. */
function planWrites(statuses: PublishStatus[]): RecordWrite[] {
  return statuses.flatMap(({ nsid, state, document, malformed }): RecordWrite[] => {
    if (state === "published only") print(`${nsid}, which is published only`, "keep  ", "dim");
    if (!document || state === "in sync") return [];
    const action = state === "changed" ? "update" : "create";
    const remark = malformed ? `, in place of a malformed record. ${malformed}` : "";
    print(nsid + remark, action, "cyan");
    return [{ action, nsid, document }];
  });
}

/** Checks only the lexicons to be written, since leaving a published one as it is makes nothing worse. */
function checkResolvable(writes: RecordWrite[]): string[] {
  const errors = writes.flatMap((write) => {
    const issues = "document" in write ? findResolverIssues(write.document) : [];
    return issues.map((issue) => `${write.nsid}: ${describeShapeIssue(issue)}`);
  });
  const advice =
    "lex install cannot fetch such a lexicon, and a login that includes it fails. Fix it, or pass --allow-unresolvable.";
  return errors.length ? [...errors, advice] : [];
}

async function checkDns(
  owned: LexiconDocument[],
  did: string,
  settings: NetworkSettings,
): Promise<string[]> {
  const authorities = await lookUpGroups(
    owned.map(({ id }) => getNsidGroup(id)),
    settings,
  );
  return authorities.flatMap(({ group, did: dnsDid, error }) => {
    if (error || dnsDid === did) return error ?? [];
    const found = dnsDid ? `names another account, ${dnsDid}` : "names no account";
    return `DNS ${found} for ${group}, so no one could resolve what you publish there. Set the record ${formatTxtRecord(group, did)} or pass --skip-dns-check.`;
  });
}
