import type { Did } from "@atcute/lexicons/syntax";
import { SCHEMA_COLLECTION } from "../lexicon/parsing/parse-lexicon.js";
import { getNsidGroup, isNsid } from "../lexicon/refs.js";
import { getLexiconDnsName, lookUpDid } from "./dns.js";
import { NetworkError } from "./errors.js";
import { isSecureUrl } from "./guarded-fetch.js";
import { LexiconRepository } from "./lexicon-repository.js";
import { resolveAccount } from "./resolve-account.js";
import type { NetworkSettings } from "./settings.js";
import { XrpcClient } from "./xrpc-client.js";

/** A PDS accepts no record over 1,000,000 bytes. The margin is for JSON escapes. */
export const MAX_RECORD_BYTES = 2_000_000;

const MAX_PAGES = 100;

/** Resolves lexicons and records as the specification describes, looking each account up only once. */
export class LexiconResolver {
  private readonly groups = new Map<string, Promise<Did | undefined>>();
  private readonly repositories = new Map<string, Promise<LexiconRepository>>();

  constructor(private readonly settings: NetworkSettings) {}

  /** Returns a lexicon's record, or a message that says why it is not published. */
  async fetchLexicon(nsid: string): Promise<{ value: unknown } | string> {
    const did = await this.resolveGroupDid(getNsidGroup(nsid));
    if (!did) return `DNS has no record at ${getLexiconDnsName(getNsidGroup(nsid))}`;
    const repository = await this.openRepository(did);
    return (await repository.getRecord(SCHEMA_COLLECTION, nsid)) ?? `${did} has no such record`;
  }

  /**
   * Lists the NSIDs of a group, and of its subgroups on the same account. Returns undefined if DNS names no account
   * for the group, because DNS cannot list subgroups.
   */
  async listNsids(group: string): Promise<string[] | undefined> {
    const did = await this.resolveGroupDid(group);
    if (!did) return undefined;
    const nsids: string[] = [];
    let pages = 0;
    for await (const page of (await this.openRepository(did)).listPages(SCHEMA_COLLECTION)) {
      if (++pages > MAX_PAGES)
        throw new NetworkError(
          `${did} has more than ${MAX_PAGES} pages of lexicons. Name each that you need.`,
        );
      for (const key of page.keys()) {
        if (!isNsid(key) || !key.startsWith(`${group}.`)) continue;
        if ((await this.resolveGroupDid(getNsidGroup(key))) === did) nsids.push(key);
      }
    }
    return nsids.sort();
  }

  private resolveGroupDid(group: string): Promise<Did | undefined> {
    const name = getLexiconDnsName(group);
    return getOrCreate(this.groups, name, () => lookUpDid(name, this.settings));
  }

  openRepository(account: string): Promise<LexiconRepository> {
    return getOrCreate(this.repositories, account, async () => {
      const { did, service } = await resolveAccount(account, this.settings);
      // The address comes from a stranger's DID document, and only TLS authenticates the response.
      if (!this.settings.service && !isSecureUrl(new URL(service))) {
        throw new NetworkError(
          `The PDS of ${did} is not on HTTPS, so its answer cannot be trusted.`,
        );
      }
      return new LexiconRepository(XrpcClient.anonymous(service, this.settings), did);
    });
  }
}

function getOrCreate<T>(cache: Map<string, T>, key: string, create: () => T): T {
  const value = cache.get(key) ?? create();
  cache.set(key, value);
  return value;
}
