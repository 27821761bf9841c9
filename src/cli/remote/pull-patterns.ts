import { UserError } from "../../common/errors.js";
import type { Patterns } from "../../lexicon/patterns.js";
import { groupOf } from "../../lexicon/refs.js";
import { dnsNameOf } from "../../network/dns.js";
import type { Resolver } from "../../network/resolver.js";
import type { Holdings } from "../../workflows/pull/holdings.js";
import { progress } from "../terminal/output.js";

/** Other people's published lexicons that some patterns match. It fails if one matches none. */
export async function publishedUnder(
  { prefixes }: Patterns,
  { documents, inventory }: Holdings,
  resolver: Resolver,
): Promise<string[]> {
  const all = new Set<string>();
  for (const prefix of prefixes) {
    progress(`Listing ${prefix}.*`);
    // A prefix often has no DNS record of its own, where the groups in use below it have.
    const inUse = [...documents.keys()].filter((nsid) => nsid.startsWith(`${prefix}.`));
    const listed: (string[] | undefined)[] = [];
    for (const group of new Set([prefix, ...inUse.map(groupOf)]))
      listed.push(await resolver.nsidsUnder(group));
    const found = listed.flatMap((nsids) => nsids ?? []);
    const foreign = found.filter((nsid) => !inventory.owns(nsid) && !inventory.defined.has(nsid));
    if (foreign.length === 0) {
      const reason = found.length
        ? "It is yours, so it is never fetched."
        : listed[0]
          ? "The account that DNS names for it has published none."
          : `DNS has no record at ${dnsNameOf(prefix)}. Name a group, which is all of an NSID but its last name, as in 'app.bsky.feed.*'.`;
      throw new UserError(
        `Nothing was pulled, because ${prefix}.* matches nothing to fetch. ${reason}`,
      );
    }
    for (const nsid of foreign) all.add(nsid);
  }
  return [...all];
}
