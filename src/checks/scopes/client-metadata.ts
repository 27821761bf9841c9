import { isObject, own, show } from "../../common/json.js";
import { fieldMeantBy, FIELDS } from "./client-fields.js";
import { whyUnusable } from "./client-keys.js";
import {
  isDevelopmentId,
  whyNoClientId,
  whyNoHomePage,
  whyNoRedirect,
  whyNoWebAddress,
} from "./client-urls.js";
import { parseScope } from "./syntax.js";

type Metadata = Record<string, unknown>;
export interface MetadataCheck {
  /** What the official authorization server refuses, or what is unsafe. */
  faults: string[];
  /** What only the specification forbids, or what a server ignores. */
  warnings: string[];
}

const NEEDED = {
  client_id: "Add the https:// address that this file is served at.",
  redirect_uris: "Add a list of the addresses that a login may return to.",
  token_endpoint_auth_method:
    'Add "none" for a public client, or "private_key_jwt" for one with a key.',
  dpop_bound_access_tokens: "Add it, as true.",
};
/** The official server has defaults for these, and others need not. */
const SPECIFIED = {
  grant_types: '["authorization_code", "refresh_token"]',
  response_types: '["code"]',
};

/** All of client metadata but its scope. A file that has only that is taken for a scope on its own. */
export function checkClientMetadata(metadata: Metadata): MetadataCheck {
  const keys = Object.keys(metadata);
  if (!keys.some((key) => own(FIELDS, key) ?? fieldMeantBy(key)))
    return { faults: [], warnings: [] };
  const { client_id: id } = metadata;
  if (typeof id === "string" && isDevelopmentId(id))
    return { faults: faultsInDevelopmentId(id, metadata), warnings: [] };

  const absent = (wanted: Record<string, string>): [string, string][] =>
    Object.entries(wanted).filter(([key]) => !keys.includes(key));
  const faults = [
    ...absent(NEEDED).map(([key, remedy]) => `${key} is missing. ${remedy}`),
    ...keys.flatMap((key) => {
      const fault = own(FIELDS, key)?.(metadata[key]);
      return fault ? `${key}${key === "jwks" ? "" : ` is ${show(metadata[key])}`}. ${fault}` : [];
    }),
    ...faultsInAddresses(metadata),
    ...faultsInAuthentication(metadata),
  ];
  const warnings = [
    ...absent(SPECIFIED).map(
      ([key, value]) => `${key} is missing, and the specification requires it. Add ${value}.`,
    ),
    ...["logo_uri", "tos_uri", "policy_uri"]
      .filter(
        (key) =>
          String(metadata[key]).startsWith("http://") && !whyNoWebAddress(String(metadata[key])),
      )
      .map(
        (key) =>
          `${key} is on this machine, and the specification allows only https://. Use a public address.`,
      ),
    ...keys.flatMap((key) => {
      const meant = own(FIELDS, key) ? undefined : fieldMeantBy(key);
      return meant ? `Servers ignore ${show(key)}. Did you mean ${meant}?` : [];
    }),
  ];
  return { faults, warnings };
}

function stringItemsOf(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((each) => typeof each === "string") : [];
}

function faultsInAddresses({
  client_id,
  client_uri,
  redirect_uris,
  application_type,
}: Metadata): string[] {
  const id =
    typeof client_id === "string" && !whyNoClientId(client_id) ? new URL(client_id) : undefined;
  const home = typeof client_uri === "string" && whyNoHomePage(client_uri, id);
  return [
    ...(home ? [`client_uri is ${show(client_uri)}. ${home}`] : []),
    ...stringItemsOf(redirect_uris).flatMap((uri) => {
      const fault = whyNoRedirect(uri, application_type === "native", id);
      return fault ? `redirect_uris has ${show(uri)}. ${fault}` : [];
    }),
  ];
}

function faultsInAuthentication(metadata: Metadata): string[] {
  const {
    token_endpoint_auth_method: method,
    token_endpoint_auth_signing_alg: algorithm,
    jwks,
    jwks_uri,
  } = metadata;
  const hasKey = method === "private_key_jwt";
  const keys = isObject(jwks) && Array.isArray(jwks.keys) ? (jwks.keys as unknown[]) : undefined;
  const rules: [isBroken: unknown, fault: string][] = [
    [jwks !== undefined && jwks_uri !== undefined, "jwks stands beside jwks_uri. Keep one."],
    [
      method === "none" && algorithm && algorithm !== "none",
      'token_endpoint_auth_signing_alg cannot go with the method "none". Remove it.',
    ],
    [
      hasKey && !algorithm,
      'token_endpoint_auth_signing_alg is missing, and "private_key_jwt" needs it. Add "ES256".',
    ],
    [
      hasKey && jwks === undefined && jwks_uri === undefined,
      'jwks or jwks_uri is missing, and "private_key_jwt" needs one. Add your public key.',
    ],
    [
      hasKey && keys?.every(whyUnusable),
      `jwks has no key that a server can use. ${whyUnusable(keys?.[0])}`,
    ],
    [
      hasKey && metadata.application_type === "native",
      'A native app cannot keep a key secret. Set token_endpoint_auth_method to "none".',
    ],
  ];
  return rules.filter(([isBroken]) => isBroken).map(([, fault]) => fault);
}

/** A server never fetches such a file, so what the client goes by must be in the id too. */
function faultsInDevelopmentId(id: string, { scope, redirect_uris }: Metadata): string[] {
  const query = new URL(id).searchParams;
  const [scopes, redirects] = [query.getAll("scope"), query.getAll("redirect_uri")];
  const declared = (scopes[0] ?? "atproto").split(" ");
  const listed = String(scope ?? "").split(" ");
  const undeclared = listed.filter((each) => each && !declared.includes(each));
  // A loopback address may be on any port.
  const placeOf = (uri: string): string =>
    URL.canParse(uri) ? Object.assign(new URL(uri), { port: "" }).href : uri;
  const allowed = (redirects.length ? redirects : ["http://127.0.0.1/", "http://[::1]/"]).map(
    placeOf,
  );
  return [
    ...[...query.keys()]
      .filter((key) => key !== "scope" && key !== "redirect_uri")
      .map(
        (key) =>
          `client_id has the parameter ${show(key)}, and takes only scope and redirect_uri. Remove it.`,
      ),
    ...(scopes.length > 1 ||
    !declared.includes("atproto") ||
    declared.includes("") ||
    new Set(declared).size < declared.length
      ? [
          'The scope in client_id must be given once, have "atproto", and list each scope once with one space between.',
        ]
      : []),
    // Those that the file repeats are checked there.
    ...declared
      .filter((each) => !/^(space[:?]|$)/.test(each) && !listed.includes(each))
      .flatMap((each) => {
        const parsed = parseScope(each);
        return typeof parsed === "string" ? `client_id has the scope ${show(each)}: ${parsed}` : [];
      }),
    ...undeclared.map(
      (each) =>
        `A server takes the scope from this client_id, which lacks ${show(each)}. Add it to the id's scope parameter.`,
    ),
    ...redirects
      .filter((uri) => !/^http:\/\/(127\.0\.0\.1|\[::1\])([:/?]|$)/.test(uri))
      .map(
        (uri) =>
          `client_id has the redirect_uri ${show(uri)}. Use one that starts with http://127.0.0.1.`,
      ),
    ...stringItemsOf(redirect_uris)
      .filter((uri) => !allowed.includes(placeOf(uri)))
      .map(
        (uri) =>
          `A server takes the redirect addresses from this client_id, which lacks ${show(uri)}. Add it to the id as redirect_uri.`,
      ),
  ];
}
