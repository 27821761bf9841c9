import type { IncomingHttpHeaders } from "node:http";
import { quoteValue } from "../../common/json.js";
import { hasFormat } from "../../lexicon/string-formats.js";
import type { MethodDef } from "../../lexicon/types.js";
import type { Account } from "../accounts.js";
import type { SandboxContext } from "../context.js";
import { sendRequest, type UpstreamResponse } from "../http/client.js";
import {
  getMediaType,
  readBytes,
  UNTRUSTED_CONTENT_HEADERS,
  type Reply,
} from "../http/request-response.js";
import { LIMITS } from "../limits.js";
import type { Caller } from "../login/authenticator.js";
import { createServiceToken } from "../login/service-tokens.js";
import { XrpcError } from "../xrpc-error.js";
import { accessToken } from "./auth-verifiers.js";
import { CallValidator } from "./call-validator.js";
import type { MethodConfig, XrpcCall } from "./define-method.js";

const FORWARDED_REQUEST_HEADERS =
  /^(content-type|accept-language|atproto-accept-labelers|x-bsky-topics|x-atproto-.*)$/;
const FORWARDED_RESPONSE_HEADERS =
  /^(content-(type|language)|atproto-.*|retry-after|ratelimit-.*)$/;

const pickHeaders = (headers: IncomingHttpHeaders, names: RegExp): IncomingHttpHeaders =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => names.test(name)));

export interface ForwardedCall {
  nsid: string;
  method: MethodDef;
  account: Account;
  verb: string;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  body: Uint8Array;
  /** The DID that the service token is for. By default, the `did:web` of the server's address. */
  audience?: string;
}

/** Calls the user's server as an account. Lexicon violations are logged, but the call still goes through, as on a PDS. */
export async function forwardCall(
  context: SandboxContext,
  server: string,
  call: ForwardedCall,
): Promise<UpstreamResponse & { breaches: string[] }> {
  const { nsid, account, verb, query, body, audience = getDefaultAudience(server) } = call;
  const validator = new CallValidator(context.catalog, nsid, call.method);
  const report = (part: string, messages: string[]): string[] => {
    const breaches = messages.map((message) => `The ${part} breaks the lexicon. ${message}`);
    for (const breach of breaches) context.activity.log("warning", `${nsid}: ${breach}`);
    return breaches;
  };
  const breaches = report(
    "request",
    validator.checkRequest(verb, query, { type: getMediaType(call), body }),
  );
  const authorization = `Bearer ${await createServiceToken(account, { aud: audience, lxm: nsid })}`;
  const response = await sendRequest(
    `${server.replace(/\/$/, "")}/xrpc/${nsid}${query.size ? `?${query}` : ""}`,
    {
      method: verb,
      headers: { ...pickHeaders(call.headers, FORWARDED_REQUEST_HEADERS), authorization },
      body: body.length ? body : undefined,
      signal: context.signal,
    },
  );
  breaches.push(
    ...report(
      "response",
      validator.checkResponse(response.status, {
        type: getMediaType(response),
        body: response.body,
      }),
    ),
  );
  return { ...response, breaches };
}

const getDefaultAudience = (server: string): string =>
  `did:web:${encodeURIComponent(new URL(server).host)}`;

/** A method of the user's own server. As with a PDS, only a logged-in caller can reach it. */
export function createProxyMethod(
  server: string,
  nsid: string,
  method: MethodDef,
): MethodConfig<Caller> {
  return {
    auth: accessToken,
    handler: (call, caller) => proxy(call, caller, server, nsid, method),
  };
}

async function proxy(
  { call, context }: XrpcCall,
  caller: Caller,
  server: string,
  nsid: string,
  method: MethodDef,
): Promise<Reply> {
  const { request, url } = call;
  const header = request.headers["atproto-proxy"]?.toString();
  const [did = "", service] = header?.split("#") ?? [];
  if (header !== undefined && !(hasFormat(did, "did") && service))
    throw new XrpcError(
      `atproto-proxy must be a DID and a service, as in did:web:api.example.com#appview, and is ${quoteValue(header)}.`,
    );
  // Without the header, use any service that the scope allows for this method.
  const scopeAudiences = caller.scope
    ?.split(" ")
    .flatMap((scope) => new URLSearchParams(scope.split("?")[1]).get("aud") ?? []);
  const aud =
    header ??
    scopeAudiences?.find((each) => caller.permissions?.allowsRpc({ aud: each, lxm: nsid }));
  caller.assertPermission((permissions) => permissions.assertRpc({ aud: aud ?? "*", lxm: nsid }));

  const { status, headers, body } = await forwardCall(context, server, {
    nsid,
    method,
    account: caller.account,
    verb: request.method === "POST" ? "POST" : "GET",
    query: url.searchParams,
    headers: request.headers,
    body: await readBytes(
      request,
      getMediaType(request) === "application/json" ? LIMITS.jsonBytes : LIMITS.blobBytes,
    ),
    audience: aud === "*" ? undefined : aud?.split("#")[0],
  });
  return {
    status,
    headers: { ...pickHeaders(headers, FORWARDED_RESPONSE_HEADERS), ...UNTRUSTED_CONTENT_HEADERS },
    body,
  };
}
