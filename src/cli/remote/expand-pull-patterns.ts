import { UserError } from "../../common/errors.js";
import type { NsidPatterns } from "../../lexicon/nsid-patterns.js";
import { getNsidGroup } from "../../lexicon/refs.js";
import { getLexiconDnsName } from "../../network/dns.js";
import type { LexiconResolver } from "../../network/lexicon-resolver.js";
import type { PullState } from "../../workflows/pull/pull-state.js";
import { showProgress } from "../terminal/output.js";

/** Expands patterns to the NSIDs of other people's published lexicons. Throws if a pattern matches none. */
export async function expandPullPatterns(
  { prefixes }: NsidPatterns,
  { documents, inventory }: PullState,
  resolver: LexiconResolver,
): Promise<string[]> {
  const matches = new Set<string>();
  for (const prefix of prefixes) {
    showProgress(`Listing ${prefix}.*`);
    // A prefix often has no DNS record of its own, while the groups below it do.
    const localNsids = [...documents.keys()].filter((nsid) => nsid.startsWith(`${prefix}.`));
    const listings: (string[] | undefined)[] = [];
    for (const group of new Set([prefix, ...localNsids.map(getNsidGroup)]))
      listings.push(await resolver.listNsids(group));
    const found = listings.flatMap((nsids) => nsids ?? []);
    const foreign = found.filter(
      (nsid) => !inventory.owns(nsid) && !inventory.sourceNsids.has(nsid),
    );
    if (foreign.length === 0) {
      const reason = found.length
        ? "It is yours, so it is never fetched."
        : describeEmptyGroup(prefix, listings[0] !== undefined);
      throw new UserError(
        `Nothing was pulled, because ${prefix}.* matches nothing to fetch. ${reason}`,
      );
    }
    for (const nsid of foreign) matches.add(nsid);
  }
  return [...matches];
}

function describeEmptyGroup(group: string, hasDnsRecord: boolean): string {
  if (hasDnsRecord) return "The account that DNS names for it has published none.";
  return `DNS has no record at ${getLexiconDnsName(group)}. Name a group, which is all of an NSID but its last name, as in 'app.bsky.feed.*'.`;
}
