import type { Did } from "@atcute/lexicons/syntax";
import { SCHEMA_COLLECTION } from "../lexicon/reading/read.js";
import { groupOf, isNsid } from "../lexicon/refs.js";
import { dnsNameOf, lookUpDid } from "./dns.js";
import { NetworkError } from "./errors.js";
import { isPrivateRoute } from "./http.js";
import { accountOf } from "./identity.js";
import { Repository } from "./repository.js";
import type { Settings } from "./settings.js";
import { Xrpc } from "./xrpc.js";

/** A PDS accepts no record over 1,000,000 bytes. The margin is for JSON escapes. */
export const MAX_RECORD_BYTES = 2_000_000;

const MAX_PAGES = 100;

/** Resolves lexicons and records as the specification describes, looking each account up only once. */
export class Resolver {
  private readonly groups = new Map<string, Promise<Did | undefined>>();
  private readonly repositories = new Map<string, Promise<Repository>>();

  constructor(private readonly settings: Settings) {}

  /** Returns a lexicon's record, or a message that says why it is not published. */
  async lexicon(nsid: string): Promise<{ value: unknown } | string> {
    const did = await this.didOf(groupOf(nsid));
    if (!did) return `DNS has no record at ${dnsNameOf(groupOf(nsid))}`;
    const repository = await this.repository(did);
    return (await repository.get(SCHEMA_COLLECTION, nsid)) ?? `${did} has no such record`;
  }

  /**
   * Lists the NSIDs of a group, and of its subgroups on the same account. Returns undefined if DNS names no account
   * for the group, because DNS cannot list subgroups.
   */
  async nsidsUnder(group: string): Promise<string[] | undefined> {
    const did = await this.didOf(group);
    if (!did) return undefined;
    const nsids: string[] = [];
    let pages = 0;
    for await (const page of (await this.repository(did)).pages(SCHEMA_COLLECTION)) {
      if (++pages > MAX_PAGES)
        throw new NetworkError(
          `${did} has more than ${MAX_PAGES} pages of lexicons. Name each that you need.`,
        );
      for (const key of page.keys()) {
        if (!isNsid(key) || !key.startsWith(`${group}.`)) continue;
        if ((await this.didOf(groupOf(key))) === did) nsids.push(key);
      }
    }
    return nsids.sort();
  }

  private didOf(group: string): Promise<Did | undefined> {
    const name = dnsNameOf(group);
    return getOrCreate(this.groups, name, () => lookUpDid(name, this.settings));
  }

  repository(account: string): Promise<Repository> {
    return getOrCreate(this.repositories, account, async () => {
      const { did, service } = await accountOf(account, this.settings);
      // The address comes from a stranger's DID document, and only TLS authenticates the response.
      if (!this.settings.service && !isPrivateRoute(new URL(service))) {
        throw new NetworkError(
          `The PDS of ${did} is not on HTTPS, so its answer cannot be trusted.`,
        );
      }
      return new Repository(Xrpc.anonymous(service, this.settings), did);
    });
  }
}

function getOrCreate<T>(cache: Map<string, T>, key: string, create: () => T): T {
  const value = cache.get(key) ?? create();
  cache.set(key, value);
  return value;
}
