import { isDid, type Did } from "@atcute/lexicons/syntax";
import { Resolver } from "node:dns/promises";
import { NetworkError } from "./errors.js";
import type { NetworkSettings } from "./settings.js";

/** Returns the DNS name of a group's TXT record: `_lexicon.feed.example.com` for `com.example.feed`. */
export function getLexiconDnsName(group: string): string {
  return `_lexicon.${group.toLowerCase().split(".").reverse().join(".")}`;
}

export function formatTxtRecord(group: string, did: string | undefined): string {
  return `${getLexiconDnsName(group)} TXT "did=${did ?? "<your DID>"}"`;
}

/** Looks up the DID in a name's TXT records. Returns undefined only if DNS confirms that there is none. */
export async function lookUpDid(name: string, settings: NetworkSettings): Promise<Did | undefined> {
  const resolver = new Resolver({ timeout: Math.ceil(settings.timeoutMs / 8), tries: 2 });
  if (settings.dnsServer) resolver.setServers([settings.dnsServer]);
  let records: string[][];
  try {
    records = await resolver.resolveTxt(name);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOTFOUND" || code === "ENODATA") return undefined;
    throw new NetworkError(
      `DNS did not answer for ${name} (${code}). Try again, or use --dns-server.`,
    );
  }

  const values = records.map((chunks) => chunks.join("")).filter((text) => text.startsWith("did="));
  const [did, second] = new Set(values.map((text) => text.slice("did=".length)));
  if (second !== undefined) {
    throw new NetworkError(
      `${name} names both ${did} and ${second}, so it resolves to neither. Keep one TXT record.`,
    );
  }
  if (did === undefined || isDid(did)) return did;
  throw new NetworkError(
    `The TXT record of ${name} holds ${JSON.stringify(did)}, which is not a DID. Correct it.`,
  );
}
