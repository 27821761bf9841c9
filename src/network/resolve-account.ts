import { WellKnownHandleResolver } from "@atcute/identity-resolver";
import { isDid, isHandle, type Did, type Handle } from "@atcute/lexicons/syntax";
import { fetchDidDocument, type DidDocument } from "./did-document.js";
import { lookUpDid } from "./dns.js";
import { describeNetworkError, NetworkError } from "./errors.js";
import { createGuardedFetch, withRedirects } from "./guarded-fetch.js";
import type { NetworkSettings } from "./settings.js";
import { XrpcClient } from "./xrpc-client.js";

export interface Account {
  did: Did;
  service: string;
}

function toAccount(document: DidDocument): Account {
  const { service } = document;
  if (service) return { did: document.id, service };
  throw new NetworkError(
    `The DID document of ${document.id} names no PDS. Pass one with --service.`,
  );
}

export async function resolveAccountByDid(did: Did, settings: NetworkSettings): Promise<Account> {
  const { service } = settings;
  return service ? { did, service } : toAccount(await fetchDidDocument(did, settings));
}

/** Finds the account of a handle or a DID, without logging in. */
export async function resolveAccount(
  username: string,
  settings: NetworkSettings,
): Promise<Account> {
  if (isDid(username)) return resolveAccountByDid(username, settings);
  const handle = username.toLowerCase();
  // The message omits the name, in case it is a password typed in the wrong place.
  if (!isHandle(handle)) {
    throw new NetworkError(
      "The username is neither a handle nor a DID. To log in by email, pass --service.",
    );
  }
  const { service } = settings;
  if (service) {
    const xrpc = XrpcClient.anonymous(service, settings);
    const { did } = await xrpc.get("com.atproto.identity.resolveHandle", { handle });
    if (isDid(did)) return { did, service };
    throw new NetworkError(`${service} gave no DID for ${handle}. Check the handle.`);
  }

  const document = await fetchDidDocument(await resolveHandle(handle, settings), settings);
  // Unless the DID claims the handle too, the password could go to a stranger's server.
  if (document.handle === handle) return toAccount(document);
  throw new NetworkError(
    `${handle} points at ${document.id}, which has another handle. Log in with your DID.`,
  );
}

async function resolveHandle(handle: Handle, settings: NetworkSettings): Promise<Did> {
  const didOrError = await lookUpDid(`_atproto.${handle}`, settings).catch(describeNetworkError);
  if (isDid(didOrError)) return didOrError;
  const resolver = new WellKnownHandleResolver({
    fetch: withRedirects(createGuardedFetch(settings)),
  });
  return resolver.resolve(handle).catch((error: unknown) => {
    throw new NetworkError(
      `Neither DNS nor HTTPS gives a DID for ${handle}: ${[didOrError, describeNetworkError(error)].join(" ").trim()}`,
    );
  });
}
