import { getOwn, quoteValue } from "../../common/json.js";
import { findClosestName } from "../../common/spelling-suggestions.js";
import { findJwksError } from "./client-jwks.js";
import { findClientIdError, findWebUrlError } from "./client-urls.js";

/** Returns an error that says how to fix the value, or undefined if it is valid. */
type FieldCheck = (value: unknown) => string | undefined;

const stringField =
  (check: (value: string) => string | undefined = () => undefined): FieldCheck =>
  (value) =>
    typeof value === "string" ? check(value) : "It must be a string.";
const oneOf =
  (...values: unknown[]): FieldCheck =>
  (value) =>
    values.includes(value) ? undefined : `It must be ${values.map(quoteValue).join(" or ")}.`;
const unsupported: FieldCheck = () => "Servers do not support it. Remove it.";
const listOf =
  (check: FieldCheck, requiredItem?: string): FieldCheck =>
  (value) => {
    if (!Array.isArray(value)) return "It must be a list.";
    const invalid: unknown = value.find((each) => check(each));
    if (value.some((each) => check(each)))
      return `Remove or fix ${quoteValue(invalid)}. ${check(invalid)}`;
    return requiredItem === undefined || value.includes(requiredItem)
      ? undefined
      : `It must have ${quoteValue(requiredItem)}. Add that.`;
  };

const RESPONSE_TYPES = [
  "code",
  "token",
  "none",
  "id_token",
  "id_token token",
  "code token",
  "code id_token",
  "code id_token token",
];

export const CLIENT_FIELD_CHECKS: Record<string, FieldCheck> = {
  client_id: stringField(findClientIdError),
  client_name: stringField(),
  client_uri: stringField(),
  logo_uri: stringField(findWebUrlError),
  tos_uri: stringField(findWebUrlError),
  policy_uri: stringField(findWebUrlError),
  application_type: oneOf("web", "native"),
  redirect_uris: (value) =>
    Array.isArray(value) && value.length === 0
      ? "It must list at least one address."
      : listOf(stringField())(value),
  grant_types: (value) =>
    listOf(oneOf("authorization_code", "refresh_token"), "authorization_code")(value) ??
    (new Set(value as unknown[]).size < (value as unknown[]).length
      ? "It lists one twice. Keep one."
      : undefined),
  response_types: listOf(
    (value) =>
      RESPONSE_TYPES.includes(String(value)) && typeof value === "string"
        ? undefined
        : 'Only "code" is used.',
    "code",
  ),
  token_endpoint_auth_method: oneOf("none", "private_key_jwt"),
  token_endpoint_auth_signing_alg: stringField((value) =>
    value === "none"
      ? 'It is never "none". Use "ES256", or for a public client leave it out.'
      : undefined,
  ),
  dpop_bound_access_tokens: oneOf(true),
  jwks: findJwksError,
  jwks_uri: stringField(findWebUrlError),
  subject_type: oneOf("public"),
  contacts: listOf(
    stringField((value) =>
      /^[\w'+-]+(\.[\w'+-]+)*@([a-z\d][a-z\d-]*\.)+[a-z]{2,}$/i.test(value)
        ? undefined
        : "It must be an email address.",
    ),
  ),
  require_auth_time: oneOf(true, false),
  tls_client_certificate_bound_access_tokens: oneOf(false),
  authorization_details_types: (value) =>
    Array.isArray(value) && value.length === 0 ? undefined : unsupported(value),
  request_object_signing_alg: stringField(),
  authorization_signed_response_alg: stringField(),
  authorization_encrypted_response_alg: stringField(),
  authorization_encrypted_response_enc: unsupported,
  default_max_age: unsupported,
  id_token_signed_response_alg: unsupported,
  userinfo_signed_response_alg: unsupported,
  userinfo_encrypted_response_alg: unsupported,
};

export function suggestClientField(key: string): string | undefined {
  const inSnakeCase = key.replace(/(?<=[a-z])(?=[A-Z])|-/g, "_").toLowerCase();
  return getOwn(CLIENT_FIELD_CHECKS, inSnakeCase)
    ? inSnakeCase
    : findClosestName(key, Object.keys(CLIENT_FIELD_CHECKS));
}
