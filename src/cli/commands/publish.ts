import { isRefused } from "../../checks/evolution/compare.js";
import { whyUnresolvable } from "../../checks/resolvable.js";
import { checkRules } from "../../checks/rules/index.js";
import { UserError } from "../../common/errors.js";
import { count } from "../../common/text.js";
import { isError } from "../../lexicon/findings.js";
import type { Patterns } from "../../lexicon/patterns.js";
import { describeShapeIssue } from "../../lexicon/reading/read.js";
import { groupOf } from "../../lexicon/refs.js";
import { Surroundings } from "../../lexicon/surroundings.js";
import type { LexiconDocument } from "../../lexicon/types.js";
import { lookUpGroups } from "../../network/authorities.js";
import { txtRecordFor } from "../../network/dns.js";
import { readPublished, standingsOf, type Standing } from "../../network/published.js";
import { whyUnstorable, type Write } from "../../network/repository.js";
import type { Settings } from "../../network/settings.js";
import { splitLexicons, type LocalLexicons } from "../../project/inventory/lexicons.js";
import { openInventory } from "../../project/inventory/open.js";
import { openProject, patternsOf } from "../../project/project.js";
import { policyOf } from "../../workflows/breaking/policy.js";
import { defineCommand, EXIT } from "../command.js";
import { warnIfStale } from "../json-input.js";
import { LEXICONS_HELP, LEXICONS_OPTION, OUT_FOR_LEXICONS } from "../options.js";
import { CONFIRM_OPTIONS, confirmAndCommit } from "../remote/confirm-writes.js";
import { LOGIN_HELP, withRepository } from "../remote/login.js";
import { NETWORK_HELP, NETWORK_OPTIONS, settingsFrom } from "../remote/network-options.js";
import { refuseStale } from "../remote/refuse-stale.js";
import {
  POLICY_HELP,
  POLICY_OPTIONS,
  printChanges,
  warnOfUnmatched,
} from "../terminal/change-report.js";
import { fail, progress, say, warn } from "../terminal/output.js";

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
  formerFlags: OUT_FOR_LEXICONS,

  async run(operands, flags) {
    const project = openProject({ patterns: operands, folder: flags.lexicons });
    const patterns = patternsOf(project);
    const settings = settingsFrom(flags);
    const policy = policyOf(project, flags);
    const inventory = await openInventory(project);
    const isPublishable = (nsid: string): boolean => inventory.isPublishable(nsid);
    const local = splitLexicons(inventory, isPublishable);
    assertValidLexicons(local, patterns, isPublishable);
    if (flags["allow-stale"]) warnIfStale(inventory);
    else await refuseStale(inventory);

    return withRepository(settings, flags["dry-run"] ?? false, async (repository) => {
      progress("Reading what is published");
      const snapshot = await repository.snapshot();
      const ownRecords = [...snapshot.records].filter(([nsid]) => isPublishable(nsid));
      const published = new Map(
        ownRecords.map(([nsid, { value }]) => [nsid, readPublished(nsid, value)]),
      );
      const { standings: statuses, verdict } = standingsOf(
        local.owned,
        local.vendored,
        published,
        policy,
      );
      const writes = planWrites(statuses);

      warnOfUnmatched(verdict);
      printChanges(verdict.changes);
      const breakCount = verdict.changes.filter(isRefused).length;
      const errors: string[] = [];
      if (breakCount > 0)
        errors.push(
          `${count(breakCount, "change")} would break what is published. Undo or accept each.`,
        );
      if (!flags["allow-unresolvable"]) errors.push(...checkResolvable(writes));
      if (!flags["skip-dns-check"])
        errors.push(...(await checkDns(local.owned, repository.did, settings)));
      errors.forEach(fail);
      if (errors.length > 0) throw new UserError("Nothing was published.");

      if (writes.length === 0)
        say(`Nothing to publish: ${count(local.owned.length, "lexicon")} in sync.`);
      else await confirmAndCommit(repository, snapshot, writes, flags);
      return EXIT.fine;
    });
  },
});

function assertValidLexicons(
  { owned, vendored, problems: readErrors }: LocalLexicons,
  patterns: Patterns,
  isPublishable: (nsid: string) => boolean,
): void {
  const errors = [...readErrors];
  const scope = Surroundings.of([...owned, ...vendored], isPublishable);
  for (const document of owned) {
    for (const finding of checkRules(document, scope)) {
      const text = `${document.id}: ${describeShapeIssue(finding)}`;
      if (isError(finding)) errors.push(text);
      else warn(text);
    }
    const issue = whyUnstorable(document);
    if (issue) errors.push(`${document.id}: ${describeShapeIssue(issue)}`);
  }
  errors.forEach(fail);
  if (errors.length > 0)
    throw new UserError("Nothing was published, because a lexicon is invalid.");
  if (owned.length === 0)
    throw new UserError(`No lexicon matches ${patterns}. Check the patterns and --lexicons.`);
}

/** Prints the plan, and returns its writes. */
function planWrites(statuses: Standing[]): Write[] {
  return statuses.flatMap(({ nsid, state, document, malformed }): Write[] => {
    if (state === "published only") say(`${nsid}, which is published only`, "keep  ", "dim");
    if (!document || state === "in sync") return [];
    const action = state === "changed" ? "update" : "create";
    const remark = malformed ? `, in place of a malformed record. ${malformed}` : "";
    say(nsid + remark, action, "cyan");
    return [{ action, nsid, document }];
  });
}

/** Checks only the lexicons to be written, since leaving a published one as it is makes nothing worse. */
function checkResolvable(writes: Write[]): string[] {
  const errors = writes.flatMap((write) => {
    const issues = "document" in write ? whyUnresolvable(write.document) : [];
    return issues.map((issue) => `${write.nsid}: ${describeShapeIssue(issue)}`);
  });
  const advice =
    "lex install cannot fetch such a lexicon, and a login that includes it fails. Fix it, or pass --allow-unresolvable.";
  return errors.length ? [...errors, advice] : [];
}

async function checkDns(
  owned: LexiconDocument[],
  did: string,
  settings: Settings,
): Promise<string[]> {
  const authorities = await lookUpGroups(
    owned.map(({ id }) => groupOf(id)),
    settings,
  );
  return authorities.flatMap(({ group, did: dnsDid, error }) => {
    if (error || dnsDid === did) return error ?? [];
    const found = dnsDid ? `names another account, ${dnsDid}` : "names no account";
    return `DNS ${found} for ${group}, so no one could resolve what you publish there. Set the record ${txtRecordFor(group, did)} or pass --skip-dns-check.`;
  });
}
