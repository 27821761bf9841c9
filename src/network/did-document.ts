import { webDidToDocumentUrl } from "@atcute/identity";
import type { Did } from "@atcute/lexicons/syntax";
import { isObject } from "../common/json.js";
import { describeNetworkError, NetworkError } from "./errors.js";
import { createGuardedFetch } from "./guarded-fetch.js";
import type { NetworkSettings } from "./settings.js";

const MAX_BYTES = 512_000;

/** The parts of a DID document that we use. The rest is not validated, since libraries disagree about it. */
export interface DidDocument {
  id: Did;
  /** In lower case. */
  handle?: string;
  /** The address of the PDS. */
  service?: string;
}

export async function fetchDidDocument(did: Did, settings: NetworkSettings): Promise<DidDocument> {
  const value = await fetchJson(did, settings).catch((error: unknown) => {
    throw new NetworkError(`Could not resolve ${did}: ${describeNetworkError(error)}`);
  });
  if (!isObject(value) || typeof value.id !== "string")
    throw new NetworkError(
      `Could not resolve ${did}: what is served for it is not a DID document.`,
    );
  if (value.id !== did)
    throw new NetworkError(`The DID document of ${did} is that of ${value.id}. Correct it.`);
  return { id: did, handle: findHandle(value), service: findPdsOrigin(value, did) };
}

function getDocumentUrl(did: Did, settings: NetworkSettings): URL {
  if (did.startsWith("did:plc:"))
    return new URL(`/${encodeURIComponent(did)}`, settings.plcUrl ?? "https://plc.directory");
  if (did.startsWith("did:web:")) return webDidToDocumentUrl(did as Did<"web">);
  throw new NetworkError("Only did:plc and did:web are used in the AT Protocol.");
}

async function fetchJson(did: Did, settings: NetworkSettings): Promise<unknown> {
  const url = getDocumentUrl(did, settings);
  const headers = { accept: "application/did+ld+json, application/did+json, application/json" };
  const response = await createGuardedFetch({ ...settings, maxBytes: MAX_BYTES })(url, { headers });
  if (response.status === 404) throw new NetworkError(`${url.host} has no document for it.`);
  if (!response.ok) throw new NetworkError(`${url.host} answered ${response.status}.`);
  return response.json().catch(() => undefined);
}

const asArray = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

function findHandle({ alsoKnownAs }: Record<string, unknown>): string | undefined {
  const names = asArray(alsoKnownAs).map((name) => String(name).toLowerCase());
  return names.find((name) => name.startsWith("at://"))?.slice("at://".length);
}

function findPdsOrigin({ service }: Record<string, unknown>, did: Did): string | undefined {
  const endpoints = asArray(service)
    .filter(isObject)
    .filter(
      ({ id, type }) =>
        (id === "#atproto_pds" || id === `${did}#atproto_pds`) &&
        [type].flat().includes("AtprotoPersonalDataServer"),
    )
    .map(({ serviceEndpoint }) => serviceEndpoint);
  const address = endpoints.find(
    (each): each is string =>
      typeof each === "string" && /^https?:/i.test(each) && URL.canParse(each),
  );
  return address && new URL(address).origin;
}
