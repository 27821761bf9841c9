import type { Did } from "@atcute/lexicons/syntax";
import { SCHEMA_COLLECTION } from "../lexicon/reading/read.js";
import { groupOf } from "../lexicon/refs.js";
import { dnsNameOf, lookUpDid } from "./dns.js";
import { NetworkError } from "./errors.js";
import { isPrivateRoute } from "./http.js";
import { accountOf } from "./identity.js";
import { Repository } from "./repository.js";
import type { Settings } from "./settings.js";
import { Xrpc } from "./xrpc.js";

/** A PDS takes no record over 1,000,000 bytes. The rest is for JSON's escapes. */
export const MAX_RECORD_BYTES = 2_000_000;

/** Finds lexicons and records by the route that the specification gives, asking for each account once. */
export class Resolver {
  private readonly groups = new Map<string, Promise<Did | undefined>>();
  private readonly repositories = new Map<string, Promise<Repository>>();

  constructor(private readonly settings: Settings) {}

  /** The record of a lexicon, or why it is not published. */
  async lexicon(nsid: string): Promise<{ value: unknown } | string> {
    const name = dnsNameOf(groupOf(nsid));
    const did = await remember(this.groups, name, () => lookUpDid(name, this.settings));
    if (!did) return `DNS has no record at ${name}`;
    return (
      (await (await this.repository(did)).get(SCHEMA_COLLECTION, nsid)) ??
      `${did} has no such record`
    );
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
