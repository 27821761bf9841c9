import { UserError } from "../../common/errors.js";
import type { Patterns } from "../../lexicon/patterns.js";
import { groupOf } from "../../lexicon/refs.js";
import { dnsNameOf } from "../../network/dns.js";
import type { Resolver } from "../../network/resolver.js";
import type { Holdings } from "../../workflows/pull/holdings.js";
import { progress } from "../terminal/output.js";

/** Expands patterns to the NSIDs of other people's published lexicons. Throws if a pattern matches none. */
export async function publishedUnder(
  { prefixes }: Patterns,
  { documents, inventory }: Holdings,
  resolver: Resolver,
): Promise<string[]> {
  const matches = new Set<string>();
  for (const prefix of prefixes) {
    progress(`Listing ${prefix}.*`);
    // A prefix often has no DNS record of its own, while the groups below it do.
    const localNsids = [...documents.keys()].filter((nsid) => nsid.startsWith(`${prefix}.`));
    const listings: (string[] | undefined)[] = [];
    for (const group of new Set([prefix, ...localNsids.map(groupOf)]))
      listings.push(await resolver.nsidsUnder(group));
    const found = listings.flatMap((nsids) => nsids ?? []);
    const foreign = found.filter((nsid) => !inventory.owns(nsid) && !inventory.defined.has(nsid));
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
  return `DNS has no record at ${dnsNameOf(group)}. Name a group, which is all of an NSID but its last name, as in 'app.bsky.feed.*'.`;
}
