import { isDid } from "@atcute/lexicons/syntax";
import { describeChange } from "../../checks/evolution/changes.js";
import { findResolverIssues } from "../../checks/resolver-compatibility.js";
import { quoteValue } from "../../common/json.js";
import { describeShapeIssue } from "../../lexicon/parsing/parse-lexicon.js";
import { getNsidGroup } from "../../lexicon/refs.js";
import { compareWithPublished, type PublishStatus } from "../../network/compare-published.js";
import { formatTxtRecord, getLexiconDnsName } from "../../network/dns.js";
import { describeNetworkError } from "../../network/errors.js";
import { listPublished, type Authority } from "../../network/list-published.js";
import { resolveAccount } from "../../network/resolve-account.js";
import type { NetworkSettings } from "../../network/settings.js";
import { splitLexicons } from "../../project/inventory/project-lexicons.js";
import { openProject, requirePatterns } from "../../project/project.js";
import { resolveComparisonPolicy } from "../../workflows/breaking/comparison-policy.js";
import { defineCommand, EXIT } from "../command.js";
import { openInventoryAndWarnIfStale } from "../open-lexicons.js";
import { getUsernameFromEnv } from "../remote/login.js";
import { NETWORK_HELP, NETWORK_OPTIONS, parseNetworkFlags } from "../remote/network-options.js";
import { collectGroups } from "../remote/published-baseline.js";
import { LEGACY_OUT_FLAG, LEXICONS_HELP, LEXICONS_OPTION } from "../shared-options.js";
import {
  print,
  printError,
  printJson,
  printNote,
  printWarning,
  showProgress,
} from "../terminal/output.js";

interface GroupStatus {
  group: string;
  dnsName: string;
  did: string | null;
  /** The TXT record to create, if DNS has none. */
  record: string | null;
  error: string | null;
  /** Whether DNS names the user's account. Null if either is not known. */
  yours: boolean | null;
}

interface LexiconStatus extends Pick<PublishStatus, "nsid" | "changes"> {
  state: PublishStatus["state"] | "unknown";
  breaking: boolean;
  malformed: string | null;
  /** Why the official resolver would reject the local lexicon. */
  unresolvable: string | null;
}

export const command = defineCommand({
  help: `Compare your lexicons with the published ones. It needs no login.

Usage: tsp-lexicon status [patterns...] [options]

Options:
  --lexicons <dir>   ${LEXICONS_HELP}
  --json             Print the result as JSON

${NETWORK_HELP}

Examples:
  tsp-lexicon status 'com.example.*'
  tsp-lexicon status 'com.example.*' --json`,
  options: { ...LEXICONS_OPTION, json: { type: "boolean" }, ...NETWORK_OPTIONS },
  legacyFlags: LEGACY_OUT_FLAG,

  async run(operands, flags) {
    const project = openProject({ patterns: operands, folder: flags.lexicons });
    const patterns = requirePatterns(project);
    const settings = parseNetworkFlags(flags);
    const inventory = await openInventoryAndWarnIfStale(project);
    const isPublishable = (nsid: string): boolean => inventory.isPublishable(nsid);
    const { owned, vendored, errors } = splitLexicons(inventory, isPublishable);
    errors.forEach(printError);
    showProgress("Looking up what is published");
    const listing = await listPublished(collectGroups(owned, patterns), isPublishable, settings);

    const failedGroups = new Set(
      listing.authorities.filter(({ error }) => error).map(({ group }) => group),
    );
    const policy = resolveComparisonPolicy(project, {});
    const { statuses } = compareWithPublished(owned, vendored, listing.published, policy);
    const lexicons = statuses.map(
      ({ nsid, state, document, malformed, changes }): LexiconStatus => ({
        nsid,
        state: failedGroups.has(getNsidGroup(nsid)) ? "unknown" : state,
        breaking: changes.some(({ severity }) => severity === "break"),
        malformed: malformed ?? null,
        unresolvable: (document && findResolverIssues(document).map(describeShapeIssue)[0]) ?? null,
        changes,
      }),
    );
    const usedGroups = new Set([
      ...failedGroups,
      ...lexicons.map(({ nsid }) => getNsidGroup(nsid)),
    ]);
    const authorities = listing.authorities.filter(({ group }) => usedGroups.has(group));
    const groups = await getGroupStatuses(authorities, settings);

    if (flags.json) printJson({ groups, lexicons, misfiled: listing.misfiled });
    else for (const group of groups) printGroup(group, lexicons);
    for (const { did, key, id } of listing.misfiled) {
      printWarning(
        `${did} has ${id} under the key ${quoteValue(key)}, where no resolver looks: a lexicon's key must be its id. Publish it, and delete that record.`,
      );
    }
    if (groups.length === 0) printNote(`No lexicon matches ${patterns}, here or published.`);
    return failedGroups.size + errors.length > 0 ? EXIT.error : EXIT.success;
  },
});

async function getGroupStatuses(
  authorities: Authority[],
  settings: NetworkSettings,
): Promise<GroupStatus[]> {
  const lacksRecord = ({ did, error }: Authority): boolean => !did && !error;
  const user = await resolveUserDid(settings);
  const owner = user ?? (authorities.some(lacksRecord) ? guessDid(authorities) : undefined);
  return authorities.map((authority) => ({
    group: authority.group,
    dnsName: getLexiconDnsName(authority.group),
    did: authority.did ?? null,
    record: lacksRecord(authority) ? formatTxtRecord(authority.group, owner) : null,
    error: authority.error ?? null,
    yours: user && authority.did ? user === authority.did : null,
  }));
}

async function resolveUserDid(settings: NetworkSettings): Promise<string | undefined> {
  const username = getUsernameFromEnv();
  if (!username || isDid(username)) return username;
  try {
    return (await resolveAccount(username, settings)).did;
  } catch (error) {
    printWarning(`It is not known whether DNS names your account. ${describeNetworkError(error)}`);
    return undefined;
  }
}

/** Guesses the DID for a missing record: the one that all the existing records agree on. */
function guessDid(authorities: Authority[]): string | undefined {
  const [did, second] = new Set(authorities.flatMap((authority) => authority.did ?? []));
  if (did && !second) return did;
  printNote(
    "Set ATP_USERNAME to your handle, and the records to create will have your DID in them.",
  );
  return undefined;
}

function describeDns({ dnsName, did, record, yours }: GroupStatus): string {
  if (!did) return `DNS names no account. Create: ${record}`;
  if (yours !== false) return `${dnsName} names ${did}`;
  return `${dnsName} names ${did}, another account than yours (${getUsernameFromEnv()}), so publish will refuse`;
}

function printGroup(status: GroupStatus, all: LexiconStatus[]): void {
  const { group, error } = status;
  print(error ?? describeDns(status), `${group}:`, error ? "red" : "bold");
  const lexicons = all.filter(({ nsid }) => getNsidGroup(nsid) === group);
  const width = Math.max(...lexicons.map(({ nsid }) => nsid.length));
  for (const lexicon of lexicons) {
    const details = lexicon.unresolvable ? `\n    ${lexicon.unresolvable}` : "";
    print(`  ${lexicon.nsid.padEnd(width)}  ${describeState(lexicon)}${details}`);
    for (const change of lexicon.changes) print(describeChange(change).replace(/^/gm, "    "));
  }
}

function describeState({ state, breaking, malformed, unresolvable }: LexiconStatus): string {
  if (malformed) return `${state}; the published record is malformed. ${malformed}`;
  if (state !== "changed") return state;
  if (breaking) return "changed, breaking";
  return unresolvable ? "changed, unresolvable" : "changed, compatible";
}
