import { own } from "../../common/json.js";
import { nearMiss } from "../../common/near-miss.js";
import { isMethod, type MethodDef } from "../../lexicon/types.js";
import type { Catalog } from "../catalog.js";
import { json, type Call, type Reply } from "../http/call.js";
import { XrpcError } from "../xrpc-error.js";
import { ACTORS } from "./actors.js";
import { XrpcArguments } from "./arguments.js";
import { noAuth } from "./auth.js";
import { query, runMethod, type Method, type Services } from "./method.js";
import { proxiedMethod } from "./proxy.js";
import { REPO_READS } from "./repo-reads.js";
import { REPO_WRITES } from "./repo-writes.js";
import { SESSIONS } from "./sessions.js";
import { SYNC } from "./sync.js";

/** The methods that the sandbox implements itself, by NSID. */
export const METHODS: Record<string, Method> = {
  ...REPO_READS,
  ...REPO_WRITES,
  ...SYNC,
  ...SESSIONS,
  ...ACTORS,
  _health: query({ auth: noAuth, handler: () => json({ version: "sandbox" }) }),
};

export async function handleXrpc(services: Services, call: Call): Promise<Reply> {
  const nsid = call.url.pathname.slice("/xrpc/".length);
  const xrpcCall = { ...services, call, params: XrpcArguments.ofQuery(call.url.searchParams) };
  const builtIn = own(METHODS, nsid);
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
    return runMethod(proxiedMethod(server, nsid, method), xrpcCall);
  throw new XrpcError(
    `The sandbox does not answer this method. ${getNotImplementedHint(catalog, nsid, method)}`,
    "MethodNotImplemented",
    501,
  );
}

function getNotImplementedHint(catalog: Catalog, nsid: string, method?: MethodDef): string {
  if (method?.type === "subscription")
    return "A subscription is not forwarded: connect to your server.";
  if (method) return "To have it forwarded to your server, start with --server <url>.";
  const suggestion = nearMiss(nsid, [
    ...Object.keys(METHODS),
    ...catalog.lexicons.chosen.map(({ id }) => id),
  ]);
  return suggestion ? `Did you mean ${suggestion}?` : "It is in none of the lexicons.";
}
