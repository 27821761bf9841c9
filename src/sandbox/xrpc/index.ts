import { getOwn } from "../../common/json.js";
import { findClosestName } from "../../common/spelling-suggestions.js";
import { isMethod, type MethodDef } from "../../lexicon/types.js";
import { jsonReply, type HttpCall, type Reply } from "../http/request-response.js";
import type { LexiconCatalog } from "../lexicon-catalog.js";
import { XrpcError } from "../xrpc-error.js";
import { XrpcArguments } from "./arguments.js";
import { noAuth } from "./auth-verifiers.js";
import { query, runMethod, type Method, type Services } from "./define-method.js";
import { IDENTITY_AND_PROFILE_METHODS } from "./methods/identity-and-profiles.js";
import { REPO_READ_METHODS } from "./methods/repo-reads.js";
import { REPO_WRITE_METHODS } from "./methods/repo-writes.js";
import { SESSION_METHODS } from "./methods/sessions.js";
import { SYNC_METHODS } from "./methods/sync.js";
import { createProxyMethod } from "./proxy.js";

/** The methods that the sandbox implements itself, by NSID. */
export const METHODS: Record<string, Method> = {
  ...REPO_READ_METHODS,
  ...REPO_WRITE_METHODS,
  ...SYNC_METHODS,
  ...SESSION_METHODS,
  ...IDENTITY_AND_PROFILE_METHODS,
  _health: query({ auth: noAuth, handler: () => jsonReply({ version: "sandbox" }) }),
};

export async function handleXrpc(services: Services, call: HttpCall): Promise<Reply> {
  const nsid = call.url.pathname.slice("/xrpc/".length);
  const xrpcCall = { ...services, call, params: XrpcArguments.fromQuery(call.url.searchParams) };
  const builtIn = getOwn(METHODS, nsid);
  const verb = call.request.method?.replace("HEAD", "GET");
  if (builtIn) {
    if (verb === builtIn.verb) return runMethod(builtIn, xrpcCall);
    throw new XrpcError(`Incorrect HTTP method (${verb}) expected ${builtIn.verb}`);
  }

  const { server, catalog } = services.context;
  const def = catalog.index.resolve(nsid)?.def;
  const method = def && isMethod(def) ? def : undefined;
  if (verb !== "GET" && verb !== "POST") throw new XrpcError("XRPC has only GET and POST.");
  if (method && method.type !== "subscription" && server)
    return runMethod(createProxyMethod(server, nsid, method), xrpcCall);
  throw new XrpcError(
    `The sandbox does not answer this method. ${getNotImplementedHint(catalog, nsid, method)}`,
    "MethodNotImplemented",
    501,
  );
}

function getNotImplementedHint(catalog: LexiconCatalog, nsid: string, method?: MethodDef): string {
  if (method?.type === "subscription")
    return "A subscription is not forwarded: connect to your server.";
  if (method) return "To have it forwarded to your server, start with --server <url>.";
  const suggestion = findClosestName(nsid, [
    ...Object.keys(METHODS),
    ...catalog.lexicons.chosen.map(({ id }) => id),
  ]);
  return suggestion ? `Did you mean ${suggestion}?` : "It is in none of the lexicons.";
}
