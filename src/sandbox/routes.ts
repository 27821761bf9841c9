import { createDidDocument, type Account } from "./accounts.js";
import type { SandboxContext } from "./context.js";
import { firehoseStream } from "./events/firehose.js";
import { JETSTREAM_NSID, jetstreamV1, jetstreamV2 } from "./events/jetstream.js";
import type { StreamHandler } from "./events/subscriber.js";
import { TapChannel } from "./events/tap.js";
import { jsonReply, type HttpCall, type Reply } from "./http/request-response.js";
import { RouteTable, type PathParams } from "./http/route-table.js";
import type { Router } from "./http/server.js";
import { createLiveReloadStream } from "./pages/live-reload.js";
import { XrpcError } from "./xrpc-error.js";
import type { Services } from "./xrpc/define-method.js";
import { handleXrpc } from "./xrpc/index.js";

/** Resolves to undefined if it has sent the response itself. */
type Handler = (
  services: Services,
  call: HttpCall,
  params: PathParams,
) => Reply | Promise<Reply | undefined>;

/** Some clients percent-encode the colons. */
const DID = "(?<did>did(:|%3[Aa])[^/]+)";

/** One port serves as a PDS, a PLC directory, Jetstream and Tap, whose paths do not overlap. The pages get all other paths. */
const ROUTES = new RouteTable<Handler>([
  // PDS
  ["ANY", "/xrpc/*", handleXrpc],
  ["ANY", "/oauth/*", handleOAuth],
  ["ANY", "/@atproto/oauth-provider/*", handleOAuth],
  ["ANY", "/.well-known/oauth-authorization-server", handleOAuth],
  ["ANY", "/.well-known/oauth-protected-resource", getProtectedResource],

  // PLC directory
  ["ANY", new RegExp(`^/${DID}$`), getDidDocument],

  // Tap. It tracks every account, as in its full-network mode, so adding and removing repos do nothing.
  ["ANY", new RegExp(`^/resolve/${DID}$`), getDidDocument],
  ["ANY", new RegExp(`^/info/${DID}$`), getRepoInfo],
  ["ANY", "/health", () => jsonReply({ status: "ok" })],
  ["ANY", "/repos/add", () => ({})],
  ["ANY", "/repos/remove", () => ({})],
  [
    "ANY",
    "/stats/repo-count",
    ({ context }) => jsonReply({ repo_count: context.store.repositories.length }),
  ],
  ["ANY", "/stats/record-count", ({ context }) => jsonReply({ record_count: context.store.size })],
]);

export function createRouter(services: Services): Router {
  // Some clients use JETSTREAM_URL as it is, and others append their own path to its `/subscribe`.
  const streams = new RouteTable<StreamHandler>([
    ["GET", "{/subscribe}/xrpc/com.atproto.sync.subscribeRepos", firehoseStream],
    ["GET", `{/subscribe}/xrpc/${JETSTREAM_NSID}`, jetstreamV2],
    ["GET", "{/subscribe}/subscribe", jetstreamV1],
    ["GET", "{/subscribe}/live", createLiveReloadStream(services.scanner)],
    ["GET", "{/subscribe}/channel", new TapChannel().stream],
  ]);
  const findStream = (path: string): StreamHandler | undefined =>
    streams.match("GET", path)?.handler;
  return {
    findStream,
    async handleRequest(call) {
      const { pathname } = call.url;
      if (findStream(pathname))
        throw new XrpcError(
          "This is a stream. Connect to it with a WebSocket.",
          "UpgradeRequired",
          426,
        );
      const route = ROUTES.match(call.request.method, pathname);
      if (route) return route.handler(services, call, route.params);
      const { handlePageRequest } = await import("./pages/routes.js");
      return handlePageRequest(services, call);
    },
  };
}

async function handleOAuth({ logins }: Services, call: HttpCall): Promise<Reply | undefined> {
  return (await logins.loadOAuth()).handleRequest(call);
}

function getProtectedResource(_services: Services, { url, origin }: HttpCall): Reply {
  return jsonReply({
    resource: url.origin,
    authorization_servers: [origin],
    bearer_methods_supported: ["header"],
    scopes_supported: [],
  });
}

function getDidDocument({ context }: Services, { origin }: HttpCall, params: PathParams): Reply {
  return jsonReply(createDidDocument(requireRegisteredDid(context, params), origin));
}

function getRepoInfo({ context }: Services, _call: HttpCall, params: PathParams): Reply {
  const { did, handle } = requireRegisteredDid(context, params);
  const { head, size } = context.store.getRepository(did);
  return jsonReply({ did, handle, state: "active", rev: head?.rev, records: size });
}

function requireRegisteredDid({ accounts }: SandboxContext, params: PathParams): Account {
  const did = params.did?.replace(/%3A/gi, ":") ?? "";
  const account = accounts.find(did);
  if (account) return account;
  throw new XrpcError(
    `DID not registered: ${did}. The sandbox has only ${accounts.handleList}.`,
    "NotFound",
    404,
  );
}
