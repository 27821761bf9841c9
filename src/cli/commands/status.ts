import { isDid } from "@atcute/lexicons/syntax";
import { describeChange } from "../../checks/evolution/changes.js";
import { whyUnresolvable } from "../../checks/resolvable.js";
import { show } from "../../common/json.js";
import { describeShapeIssue } from "../../lexicon/reading/read.js";
import { groupOf } from "../../lexicon/refs.js";
import { listPublished, type Authority } from "../../network/authorities.js";
import { dnsNameOf, txtRecordFor } from "../../network/dns.js";
import { reasonFor } from "../../network/errors.js";
import { accountOf } from "../../network/identity.js";
import { standingsOf, type Standing } from "../../network/published.js";
import type { Settings } from "../../network/settings.js";
import { splitLexicons } from "../../project/inventory/lexicons.js";
import { openProject, patternsOf } from "../../project/project.js";
import { policyOf } from "../../workflows/breaking/policy.js";
import { defineCommand, EXIT } from "../command.js";
import { openJson } from "../json-input.js";
import { LEXICONS_HELP, LEXICONS_OPTION, OUT_FOR_LEXICONS } from "../options.js";
import { usernameFromEnvironment } from "../remote/login.js";
import { NETWORK_HELP, NETWORK_OPTIONS, settingsFrom } from "../remote/network-options.js";
import { groupsOf } from "../remote/published-baseline.js";
import { fail, note, progress, say, sayJson, warn } from "../terminal/output.js";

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

interface LexiconStatus extends Pick<Standing, "nsid" | "changes"> {
  state: Standing["state"] | "unknown";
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
  ATP_USERNAME=example.com tsp-lexicon status 'com.example.*' --json`,
  options: { ...LEXICONS_OPTION, json: { type: "boolean" }, ...NETWORK_OPTIONS },
  formerFlags: OUT_FOR_LEXICONS,

  async run(operands, flags) {
    const project = openProject({ patterns: operands, folder: flags.lexicons });
    const patterns = patternsOf(project);
    const settings = settingsFrom(flags);
    const inventory = await openJson(project);
    const isPublishable = (nsid: string): boolean => inventory.isPublishable(nsid);
    const { owned, vendored, problems: errors } = splitLexicons(inventory, isPublishable);
    errors.forEach(fail);
    progress("Looking up what is published");
    const listing = await listPublished(groupsOf(owned, patterns), isPublishable, settings);

    const failedGroups = new Set(
      listing.authorities.filter(({ error }) => error).map(({ group }) => group),
    );
    const policy = policyOf(project, {});
    const { standings: statuses } = standingsOf(owned, vendored, listing.published, policy);
    const lexicons = statuses.map(
      ({ nsid, state, document, malformed, changes }): LexiconStatus => ({
        nsid,
        state: failedGroups.has(groupOf(nsid)) ? "unknown" : state,
        breaking: changes.some(({ severity }) => severity === "break"),
        malformed: malformed ?? null,
        unresolvable: (document && whyUnresolvable(document).map(describeShapeIssue)[0]) ?? null,
        changes,
      }),
    );
    const usedGroups = new Set([...failedGroups, ...lexicons.map(({ nsid }) => groupOf(nsid))]);
    const authorities = listing.authorities.filter(({ group }) => usedGroups.has(group));
    const groups = await getGroupStatuses(authorities, settings);

    if (flags.json) sayJson({ groups, lexicons, misfiled: listing.misfiled });
    else for (const group of groups) printGroup(group, lexicons);
    for (const { did, key, id } of listing.misfiled) {
      warn(
        `${did} has ${id} under the key ${show(key)}, where no resolver looks: a lexicon's key must be its id. Publish it, and delete that record.`,
      );
    }
    if (groups.length === 0) note(`No lexicon matches ${patterns}, here or published.`);
    return failedGroups.size + errors.length > 0 ? EXIT.findings : EXIT.fine;
  },
});

async function getGroupStatuses(
  authorities: Authority[],
  settings: Settings,
): Promise<GroupStatus[]> {
  const lacksRecord = ({ did, error }: Authority): boolean => !did && !error;
  const user = await resolveUserDid(settings);
  const owner = user ?? (authorities.some(lacksRecord) ? guessDid(authorities) : undefined);
  return authorities.map((authority) => ({
    group: authority.group,
    dnsName: dnsNameOf(authority.group),
    did: authority.did ?? null,
    record: lacksRecord(authority) ? txtRecordFor(authority.group, owner) : null,
    error: authority.error ?? null,
    yours: user && authority.did ? user === authority.did : null,
  }));
}

async function resolveUserDid(settings: Settings): Promise<string | undefined> {
  const username = usernameFromEnvironment();
  if (!username || isDid(username)) return username;
  try {
    return (await accountOf(username, settings)).did;
  } catch (error) {
    warn(`It is not known whether DNS names your account. ${reasonFor(error)}`);
    return undefined;
  }
}

/** Guesses the DID for a missing record: the one that all the existing records agree on. */
function guessDid(authorities: Authority[]): string | undefined {
  const [did, second] = new Set(authorities.flatMap((authority) => authority.did ?? []));
  if (did && !second) return did;
  note("Set ATP_USERNAME to your handle, and the records to create will have your DID in them.");
  return undefined;
}

function describeDns({ dnsName, did, record, yours }: GroupStatus): string {
  if (!did) return `DNS names no account. Create: ${record}`;
  if (yours !== false) return `${dnsName} names ${did}`;
  return `${dnsName} names ${did}, another account than yours (${usernameFromEnvironment()}), so publish will refuse`;
}

function printGroup(status: GroupStatus, all: LexiconStatus[]): void {
  const { group, error } = status;
  say(error ?? describeDns(status), `${group}:`, error ? "red" : "bold");
  const lexicons = all.filter(({ nsid }) => groupOf(nsid) === group);
  const width = Math.max(...lexicons.map(({ nsid }) => nsid.length));
  for (const lexicon of lexicons) {
    const details = lexicon.unresolvable ? `\n    ${lexicon.unresolvable}` : "";
    say(`  ${lexicon.nsid.padEnd(width)}  ${describeState(lexicon)}${details}`);
    for (const change of lexicon.changes) say(describeChange(change).replace(/^/gm, "    "));
  }
}

function describeState({ state, breaking, malformed, unresolvable }: LexiconStatus): string {
  if (malformed) return `${state}; the published record is malformed. ${malformed}`;
  if (state !== "changed") return state;
  if (breaking) return "changed, breaking";
  return unresolvable ? "changed, unresolvable" : "changed, compatible";
}
