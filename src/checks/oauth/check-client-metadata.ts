import { getOwn, isObject, quoteValue } from "../../common/json.js";
import { findJwkError } from "./client-jwks.js";
import { CLIENT_FIELD_CHECKS, suggestClientField } from "./client-metadata-fields.js";
import {
  findClientIdError,
  findClientUriError,
  findRedirectUriError,
  findWebUrlError,
  isDevelopmentId,
} from "./client-urls.js";
import { parseScope } from "./scope-syntax.js";

type Metadata = Record<string, unknown>;
export interface MetadataCheck {
  /** What the official authorization server rejects, or what is unsafe. */
  errors: string[];
  /** What only the specification forbids, or what a server ignores. */
  warnings: string[];
}

const REQUIRED_FIELDS = {
  client_id: "Add the https:// address that this file is served at.",
  redirect_uris: "Add a list of the addresses that a login may return to.",
  token_endpoint_auth_method:
    'Add "none" for a public client, or "private_key_jwt" for one with a key.',
  dpop_bound_access_tokens: "Add it, as true.",
};
/** The specification requires these. The official server has defaults, but others may not. */
const DEFAULTED_FIELDS = {
  grant_types: '["authorization_code", "refresh_token"]',
  response_types: '["code"]',
};

/** Checks all of client metadata but its scope. A file with no other known field passes. */
export function checkClientMetadata(metadata: Metadata): MetadataCheck {
  const keys = Object.keys(metadata);
  if (!keys.some((key) => getOwn(CLIENT_FIELD_CHECKS, key) ?? suggestClientField(key)))
    return { errors: [], warnings: [] };
  const { client_id: id } = metadata;
  if (typeof id === "string" && isDevelopmentId(id))
    return { errors: checkDevelopmentId(id, metadata), warnings: [] };

  const findMissing = (fields: Record<string, string>): [string, string][] =>
    Object.entries(fields).filter(([key]) => !keys.includes(key));
  const errors = [
    ...findMissing(REQUIRED_FIELDS).map(([key, fix]) => `${key} is missing. ${fix}`),
    ...keys.flatMap((key) => {
      const error = getOwn(CLIENT_FIELD_CHECKS, key)?.(metadata[key]);
      return error
        ? `${key}${key === "jwks" ? "" : ` is ${quoteValue(metadata[key])}`}. ${error}`
        : [];
    }),
    ...checkUrls(metadata),
    ...checkAuthentication(metadata),
  ];
  const warnings = [
    ...findMissing(DEFAULTED_FIELDS).map(
      ([key, value]) => `${key} is missing, and the specification requires it. Add ${value}.`,
    ),
    ...["logo_uri", "tos_uri", "policy_uri"]
      .filter(
        (key) =>
          String(metadata[key]).startsWith("http://") && !findWebUrlError(String(metadata[key])),
      )
      .map(
        (key) =>
          `${key} is on this machine, and the specification allows only https://. Use a public address.`,
      ),
    ...keys.flatMap((key) => {
      const closest = getOwn(CLIENT_FIELD_CHECKS, key) ? undefined : suggestClientField(key);
      return closest ? `Servers ignore ${quoteValue(key)}. Did you mean ${closest}?` : [];
    }),
  ];
  return { errors, warnings };
}

function getStringItems(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((each) => typeof each === "string") : [];
}

function checkUrls({ client_id, client_uri, redirect_uris, application_type }: Metadata): string[] {
  const id =
    typeof client_id === "string" && !findClientIdError(client_id) ? new URL(client_id) : undefined;
  const clientUriError = typeof client_uri === "string" && findClientUriError(client_uri, id);
  return [
    ...(clientUriError ? [`client_uri is ${quoteValue(client_uri)}. ${clientUriError}`] : []),
    ...getStringItems(redirect_uris).flatMap((uri) => {
      const error = findRedirectUriError(uri, application_type === "native", id);
      return error ? `redirect_uris has ${quoteValue(uri)}. ${error}` : [];
    }),
  ];
}

function checkAuthentication(metadata: Metadata): string[] {
  const {
    token_endpoint_auth_method: method,
    token_endpoint_auth_signing_alg: algorithm,
    jwks,
    jwks_uri,
  } = metadata;
  const hasKey = method === "private_key_jwt";
  const keys = isObject(jwks) && Array.isArray(jwks.keys) ? (jwks.keys as unknown[]) : undefined;
  const rules: [isBroken: unknown, error: string][] = [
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
      hasKey && keys?.every(findJwkError),
      `jwks has no key that a server can use. ${findJwkError(keys?.[0])}`,
    ],
    [
      hasKey && metadata.application_type === "native",
      'A native app cannot keep a key secret. Set token_endpoint_auth_method to "none".',
    ],
  ];
  return rules.filter(([isBroken]) => isBroken).map(([, error]) => error);
}

/**
 * A server never fetches a development client's metadata, so the id itself must hold its settings.
 */
function checkDevelopmentId(id: string, { scope, redirect_uris }: Metadata): string[] {
  const query = new URL(id).searchParams;
  const scopes = query.getAll("scope");
  const redirects = query.getAll("redirect_uri");
  const idScopes = (scopes[0] ?? "atproto").split(" ");
  const fileScopes = String(scope ?? "").split(" ");
  const undeclared = fileScopes.filter((each) => each && !idScopes.includes(each));
  // A loopback address may be on any port.
  const withoutPort = (uri: string): string =>
    URL.canParse(uri) ? Object.assign(new URL(uri), { port: "" }).href : uri;
  const allowed = (redirects.length ? redirects : ["http://127.0.0.1/", "http://[::1]/"]).map(
    withoutPort,
  );
  const errors = [...query.keys()]
    .filter((key) => key !== "scope" && key !== "redirect_uri")
    .map(
      (key) =>
        `client_id has the parameter ${quoteValue(key)}, and takes only scope and redirect_uri. Remove it.`,
    );
  const isScopeMalformed =
    scopes.length > 1 ||
    !idScopes.includes("atproto") ||
    idScopes.includes("") ||
    new Set(idScopes).size < idScopes.length;
  if (isScopeMalformed) {
    errors.push(
      'The scope in client_id must be given once, have "atproto", and list each scope once with one space between.',
    );
  }
  for (const each of idScopes) {
    // A scope that the file's own `scope` repeats is checked there.
    if (/^(space[:?]|$)/.test(each) || fileScopes.includes(each)) continue;
    const parsed = parseScope(each);
    if (typeof parsed === "string")
      errors.push(`client_id has the scope ${quoteValue(each)}: ${parsed}`);
  }
  for (const each of undeclared) {
    errors.push(
      `A server takes the scope from this client_id, which lacks ${quoteValue(each)}. Add it to the id's scope parameter.`,
    );
  }
  for (const uri of redirects) {
    if (/^http:\/\/(127\.0\.0\.1|\[::1\])([:/?]|$)/.test(uri)) continue;
    errors.push(
      `client_id has the redirect_uri ${quoteValue(uri)}. Use one that starts with http://127.0.0.1.`,
    );
  }
  for (const uri of getStringItems(redirect_uris)) {
    if (allowed.includes(withoutPort(uri))) continue;
    errors.push(
      `A server takes the redirect addresses from this client_id, which lacks ${quoteValue(uri)}. Add it to the id as redirect_uri.`,
    );
  }
  return errors;
}
