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
  /** The TXT record to create, if DNS answered that there is none. */
  record: string | null;
  error: string | null;
  /** Whether DNS names the user's account. Null if either is not known. */
  yours: boolean | null;
}

interface LexiconStatus extends Pick<Standing, "nsid" | "changes"> {
  state: Standing["state"] | "unknown";
  breaking: boolean;
  malformed: string | null;
  /** Why the official resolver would refuse the local lexicon. */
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
    const isOurs = (nsid: string): boolean => inventory.isPublishable(nsid);
    const { owned, vendored, problems } = splitLexicons(inventory, isOurs);
    problems.forEach(fail);
    progress("Looking up what is published");
    const listing = await listPublished(groupsOf(owned, patterns), isOurs, settings);

    const failed = new Set(
      listing.authorities.filter(({ error }) => error).map(({ group }) => group),
    );
    const lexicons = standingsOf(
      owned,
      vendored,
      listing.published,
      policyOf(project, {}),
    ).standings.map(
      ({ nsid, state, document, malformed, changes }): LexiconStatus => ({
        nsid,
        state: failed.has(groupOf(nsid)) ? "unknown" : state,
        breaking: changes.some(({ severity }) => severity === "break"),
        malformed: malformed ?? null,
        unresolvable: (document && whyUnresolvable(document).map(describeShapeIssue)[0]) ?? null,
        changes,
      }),
    );
    const inUse = new Set([...failed, ...lexicons.map(({ nsid }) => groupOf(nsid))]);
    const authorities = listing.authorities.filter(({ group }) => inUse.has(group));
    const groups = await describeGroups(authorities, settings);

    if (flags.json) sayJson({ groups, lexicons, misfiled: listing.misfiled });
    else for (const group of groups) printGroup(group, lexicons);
    for (const { did, key, id } of listing.misfiled) {
      warn(
        `${did} has ${id} under the key ${show(key)}, where no resolver looks: a lexicon's key must be its id. Publish it, and delete that record.`,
      );
    }
    if (groups.length === 0) note(`No lexicon matches ${patterns}, here or published.`);
    return failed.size + problems.length > 0 ? EXIT.findings : EXIT.fine;
  },
});

async function describeGroups(
  authorities: Authority[],
  settings: Settings,
): Promise<GroupStatus[]> {
  const lacksRecord = ({ did, error }: Authority): boolean => !did && !error;
  const user = await userDid(settings);
  const owner = user ?? (authorities.some(lacksRecord) ? likelyDid(authorities) : undefined);
  return authorities.map((authority) => ({
    group: authority.group,
    dnsName: dnsNameOf(authority.group),
    did: authority.did ?? null,
    record: lacksRecord(authority) ? txtRecordFor(authority.group, owner) : null,
    error: authority.error ?? null,
    yours: user && authority.did ? user === authority.did : null,
  }));
}

async function userDid(settings: Settings): Promise<string | undefined> {
  const username = usernameFromEnvironment();
  if (!username || isDid(username)) return username;
  try {
    return (await accountOf(username, settings)).did;
  } catch (error) {
    warn(`It is not known whether DNS names your account. ${reasonFor(error)}`);
    return undefined;
  }
}

/** The DID for a record that is still to be made, if all the others name one. */
function likelyDid(authorities: Authority[]): string | undefined {
  const [did, second] = new Set(authorities.flatMap((authority) => authority.did ?? []));
  if (did && !second) return did;
  note("Set ATP_USERNAME to your handle, and the records to create will have your DID in them.");
  return undefined;
}

function printGroup(
  { group, dnsName, did, record, error, yours }: GroupStatus,
  all: LexiconStatus[],
): void {
  const summary =
    error ??
    (did
      ? `${dnsName} names ${did}${yours === false ? `, another account than yours (${usernameFromEnvironment()}), so publish will refuse` : ""}`
      : `DNS names no account. Create: ${record}`);
  say(summary, `${group}:`, error ? "red" : "bold");
  const lexicons = all.filter(({ nsid }) => groupOf(nsid) === group);
  const width = Math.max(...lexicons.map(({ nsid }) => nsid.length));
  for (const lexicon of lexicons) {
    say(`  ${lexicon.nsid.padEnd(width)}  ${inWords(lexicon)}`);
    for (const change of lexicon.changes) say(describeChange(change).replace(/^/gm, "    "));
  }
}

function inWords({ state, breaking, malformed, unresolvable }: LexiconStatus): string {
  const verdict = breaking ? "breaking" : unresolvable ? "unresolvable" : "compatible";
  const words = malformed
    ? `${state}; the published record is malformed. ${malformed}`
    : state === "changed"
      ? `changed, ${verdict}`
      : state;
  return unresolvable ? `${words}\n    ${unresolvable}` : words;
}
