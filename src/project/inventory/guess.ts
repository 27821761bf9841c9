import { dependenciesOf } from "../../lexicon/mentions.js";
import { candidateOf } from "../../lexicon/reading/collect.js";
import { salvage } from "../../lexicon/reading/salvage.js";
import { domainOf } from "../../lexicon/refs.js";
import type { Inventory } from "./inventory.js";

/** Much vendored, and often with nothing in the folder that refers to them. */
const PUBLIC_DOMAINS = new Set([
  "app.bsky",
  "chat.bsky",
  "com.atproto",
  "community.lexicon",
  "site.standard",
  "tools.ozone",
]);

const SURE_SHARE = 2 / 3;

const isPublicDomain = (domain: string): boolean => PUBLIC_DOMAINS.has(domain);

/** Where nothing says which lexicons are the user's: the domains that no other domain refers to. */
export function guessOwnDomains(inventory: Inventory): Set<string> {
  const { files } = inventory.folder;
  const all = [...new Set(files.flatMap((file) => inventory.nsidOf(file) ?? []).map(domainOf))];
  const used = new Set(
    files
      .flatMap((file) => salvage(candidateOf(file) ?? {}).lexicon?.document ?? [])
      .flatMap((document) =>
        dependenciesOf(document)
          .map(domainOf)
          .filter((domain) => domain !== domainOf(document.id)),
      ),
  );
  const own = all.filter((domain) => !isPublicDomain(domain));
  return new Set(
    [own.filter((domain) => !used.has(domain)), own, all].find(({ length }) => length > 0),
  );
}

/** Whether a lexicon would be in the folder if it existed. A wrong guess would fail a check, so it must be sure. */
export function guessOwner(inventory: Inventory): (nsid: string) => boolean {
  const domains = guessOwnDomains(inventory);
  const candidates = inventory.folder.files
    .flatMap((file) => inventory.nsidOf(file) ?? [])
    .map(domainOf)
    .filter((domain) => domains.has(domain));
  // An app may write other people's records, which nothing of its own refers to.
  const main = [...domains].find(
    (domain) =>
      candidates.filter((each) => each === domain).length > candidates.length * SURE_SHARE,
  );
  // Only a part of a public domain is ever vendored, so what is missing there is no slip.
  return (nsid) => domainOf(nsid) === main && !isPublicDomain(main);
}
