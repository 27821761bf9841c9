import type { IncomingHttpHeaders } from "node:http";
import { show } from "../../common/json.js";
import { hasFormat } from "../../lexicon/formats.js";
import type { MethodDef } from "../../lexicon/types.js";
import type { Account } from "../accounts.js";
import type { Context } from "../context.js";
import { callOut, type Answer } from "../http/call-out.js";
import { INERT, mediaTypeOf, readBytes, type Reply } from "../http/call.js";
import { LIMITS } from "../limits.js";
import type { Caller } from "../login/logins.js";
import { serviceTokenFor } from "../login/service-tokens.js";
import { XrpcError } from "../xrpc-error.js";
import { accessToken } from "./auth.js";
import { Contract } from "./contract.js";
import type { MethodConfig, XrpcCall } from "./method.js";

const PASSED_ON =
  /^(content-type|accept-language|atproto-accept-labelers|x-bsky-topics|x-atproto-.*)$/;
const PASSED_BACK = /^(content-(type|language)|atproto-.*|retry-after|ratelimit-.*)$/;

const picked = (headers: IncomingHttpHeaders, names: RegExp): IncomingHttpHeaders =>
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

/** Calls the user's server as an account. What breaks the lexicon is reported, and passed on as a PDS would. */
export async function forward(
  context: Context,
  server: string,
  call: ForwardedCall,
): Promise<Answer & { breaches: string[] }> {
  const { nsid, account, verb, query, body, audience = audienceOf(server) } = call;
  const contract = new Contract(context.catalog, nsid, call.method);
  const report = (part: string, faults: string[]): string[] => {
    const breaches = faults.map((fault) => `The ${part} breaks the lexicon. ${fault}`);
    for (const breach of breaches) context.activity.tell("warning", `${nsid}: ${breach}`);
    return breaches;
  };
  const breaches = report(
    "request",
    contract.ofRequest(verb, query, { type: mediaTypeOf(call), body }),
  );
  const authorization = `Bearer ${await serviceTokenFor(account, { aud: audience, lxm: nsid })}`;
  const answer = await callOut(
    `${server.replace(/\/$/, "")}/xrpc/${nsid}${query.size ? `?${query}` : ""}`,
    {
      method: verb,
      headers: { ...picked(call.headers, PASSED_ON), authorization },
      body: body.length ? body : undefined,
      signal: context.signal,
    },
  );
  breaches.push(
    ...report(
      "response",
      contract.ofResponse(answer.status, { type: mediaTypeOf(answer), body: answer.body }),
    ),
  );
  return { ...answer, breaches };
}

const audienceOf = (server: string): string =>
  `did:web:${encodeURIComponent(new URL(server).host)}`;

/** A method of the user's own server. As with a PDS, only a logged-in caller can reach it. */
export function proxiedMethod(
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
      `atproto-proxy must be a DID and a service, as in did:web:api.example.com#appview, and is ${show(header)}.`,
    );
  // With no header, any service that the scope names for this method will do.
  const named = caller.scope
    ?.split(" ")
    .flatMap((scope) => new URLSearchParams(scope.split("?")[1]).get("aud") ?? []);
  const aud =
    header ?? named?.find((each) => caller.permissions?.allowsRpc({ aud: each, lxm: nsid }));
  caller.require((granted) => granted.assertRpc({ aud: aud ?? "*", lxm: nsid }));

  const { status, headers, body } = await forward(context, server, {
    nsid,
    method,
    account: caller.account,
    verb: request.method === "POST" ? "POST" : "GET",
    query: url.searchParams,
    headers: request.headers,
    body: await readBytes(
      request,
      mediaTypeOf(request) === "application/json" ? LIMITS.jsonBytes : LIMITS.blobBytes,
    ),
    audience: aud === "*" ? undefined : aud?.split("#")[0],
  });
  return { status, headers: { ...picked(headers, PASSED_BACK), ...INERT }, body };
}
