import { getLexiconDependencies } from "../../lexicon/dependencies.js";
import { getCandidate } from "../../lexicon/parsing/collect-documents.js";
import { salvageValidDefs } from "../../lexicon/parsing/salvage-valid-defs.js";
import { getNsidDomain } from "../../lexicon/refs.js";
import type { Inventory } from "./inventory.js";

/** These are often vendored even though nothing in the folder refers to them. */
const PUBLIC_DOMAINS = new Set([
  "app.bsky",
  "chat.bsky",
  "com.atproto",
  "community.lexicon",
  "site.standard",
  "tools.ozone",
]);

const MIN_MAJORITY_SHARE = 2 / 3;

const isPublicDomain = (domain: string): boolean => PUBLIC_DOMAINS.has(domain);

/** For a project with no patterns, guesses that the user owns the domains that no other domain refers to. */
export function guessOwnedDomains(inventory: Inventory): Set<string> {
  const { files } = inventory.folder;
  const domains = [
    ...new Set(files.flatMap((file) => inventory.getNsid(file) ?? []).map(getNsidDomain)),
  ];
  const referenced = new Set(
    files
      .flatMap((file) => salvageValidDefs(getCandidate(file) ?? {}).lexicon?.document ?? [])
      .flatMap((document) =>
        getLexiconDependencies(document)
          .map(getNsidDomain)
          .filter((domain) => domain !== getNsidDomain(document.id)),
      ),
  );
  const nonPublic = domains.filter((domain) => !isPublicDomain(domain));
  const unreferenced = nonPublic.filter((domain) => !referenced.has(domain));
  if (unreferenced.length > 0) return new Set(unreferenced);
  return new Set(nonPublic.length > 0 ? nonPublic : domains);
}

/**
 * Returns a test for whether the user owns an NSID. A wrong guess would fail a check, so it accepts only a clear
 * majority domain.
 */
export function guessOwnership(inventory: Inventory): (nsid: string) => boolean {
  const domains = guessOwnedDomains(inventory);
  const candidates = inventory.folder.files
    .flatMap((file) => inventory.getNsid(file) ?? [])
    .map(getNsidDomain)
    .filter((domain) => domains.has(domain));
  // An app may vendor other people's records without referring to them, so unreferenced is not enough.
  const mainDomain = [...domains].find(
    (domain) =>
      candidates.filter((each) => each === domain).length > candidates.length * MIN_MAJORITY_SHARE,
  );
  // A public domain is only ever vendored in part, so a lexicon that is missing from it is not a typo.
  return (nsid) => getNsidDomain(nsid) === mainDomain && !isPublicDomain(mainDomain);
}
