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

/** A PDS takes no record over 1,000,000 bytes. The rest is for JSON's escapes. */
export const MAX_RECORD_BYTES = 2_000_000;

const MAX_PAGES = 100;

/** Finds lexicons and records by the route that the specification gives, asking for each account once. */
export class Resolver {
  private readonly groups = new Map<string, Promise<Did | undefined>>();
  private readonly repositories = new Map<string, Promise<Repository>>();

  constructor(private readonly settings: Settings) {}

  /** The record of a lexicon, or why it is not published. */
  async lexicon(nsid: string): Promise<{ value: unknown } | string> {
    const did = await this.didOf(groupOf(nsid));
    if (!did) return `DNS has no record at ${dnsNameOf(groupOf(nsid))}`;
    return (
      (await (await this.repository(did)).get(SCHEMA_COLLECTION, nsid)) ??
      `${did} has no such record`
    );
  }

  /**
   * The NSIDs of a group, and of the groups below it that the same account has. Undefined if DNS names no account:
   * nothing lists the groups below another.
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
    return remember(this.groups, name, () => lookUpDid(name, this.settings));
  }

  repository(account: string): Promise<Repository> {
    return remember(this.repositories, account, async () => {
      const { did, service } = await accountOf(account, this.settings);
      // The address comes from a stranger's DID document, and TLS is all that vouches for the answer.
      if (!this.settings.service && !isPrivateRoute(new URL(service))) {
        throw new NetworkError(
          `The PDS of ${did} is not on HTTPS, so its answer cannot be trusted.`,
        );
      }
      return new Repository(Xrpc.anonymous(service, this.settings), did);
    });
  }
}

function remember<T>(known: Map<string, T>, key: string, make: () => T): T {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}
