import type { Did } from "@atcute/lexicons/syntax";
import { isObject } from "../common/json.js";
import { getNsidGroup, isNsid } from "../lexicon/refs.js";
import { parsePublishedRecord, type PublishedLexicon } from "./compare-published.js";
import { getLexiconDnsName, lookUpDid } from "./dns.js";
import { NetworkError } from "./errors.js";
import { LexiconRepository, type RecordsByKey } from "./lexicon-repository.js";
import { resolveAccountByDid } from "./resolve-account.js";
import type { NetworkSettings } from "./settings.js";
import { XrpcClient } from "./xrpc-client.js";

/** The account that DNS names for an NSID group. If `error` is set, the group's published lexicons are unknown. */
export interface Authority {
  group: string;
  did?: Did;
  error?: string;
}

function getNetworkErrorMessage(error: unknown): string {
  if (error instanceof NetworkError) return error.message;
  throw error;
}

/** Each group needs its own DNS record, so parent groups are never tried. */
export function lookUpGroups(
  groups: Iterable<string>,
  settings: NetworkSettings,
): Promise<Authority[]> {
  const lookUp = (group: string): Promise<Authority> =>
    lookUpDid(getLexiconDnsName(group), settings).then(
      (did) => ({ group, did }),
      (error: unknown) => ({ group, error: getNetworkErrorMessage(error) }),
    );
  return Promise.all([...new Set(groups)].sort().map(lookUp));
}

export interface PublishedListing {
  authorities: Authority[];
  published: Map<string, PublishedLexicon>;
  /** Selected lexicons that are stored under a key other than their id, where no resolver finds them. */
  misfiled: { did: Did; key: string; id: string }[];
}

/**
 * Lists the published lexicons of some groups, finding them as any resolver would. It needs no login.
 * @param isSelected Chooses the records. Their groups are looked up too, even if they are not in `groups`.
 */
export async function listPublished(
  groups: string[],
  isSelected: (nsid: string) => boolean,
  settings: NetworkSettings,
): Promise<PublishedListing> {
  const authorities = new Map<string, Authority>();
  const repositories = new Map<Did, RecordsByKey | string>();

  for (let pending = groups; pending.length > 0; ) {
    const found = await lookUpGroups(pending, settings);
    for (const authority of found) {
      authorities.set(authority.group, authority);
      const { did } = authority;
      if (!did) continue;
      const records =
        repositories.get(did) ?? (await fetchRecords(did, settings).catch(getNetworkErrorMessage));
      repositories.set(did, records);
      if (typeof records === "string") authority.error = records;
    }
    const keys = [...repositories.values()].flatMap((each) =>
      typeof each === "string" ? [] : [...each.keys()],
    );
    pending = keys
      .filter((key) => isNsid(key) && isSelected(key))
      .map(getNsidGroup)
      .filter((group) => !authorities.has(group));
  }

  const published = new Map<string, PublishedLexicon>();
  const misfiled: PublishedListing["misfiled"] = [];
  for (const [did, records] of repositories) {
    for (const [nsid, { value }] of typeof records === "string" ? [] : records) {
      const id = isObject(value) ? value.id : undefined;
      if (isNsid(id) && id !== nsid && isSelected(id)) misfiled.push({ did, key: nsid, id });
      // A record counts only in the repository that its group's DNS names.
      const isResolved = isSelected(nsid) && authorities.get(getNsidGroup(nsid))?.did === did;
      if (isResolved) published.set(nsid, parsePublishedRecord(nsid, value));
    }
  }
  return {
    authorities: [...authorities.values()].sort((a, b) => (a.group < b.group ? -1 : 1)),
    published,
    misfiled,
  };
}

async function fetchRecords(did: Did, settings: NetworkSettings): Promise<RecordsByKey> {
  const { service } = await resolveAccountByDid(did, settings);
  return new LexiconRepository(XrpcClient.anonymous(service, settings), did).listLexicons();
}
