import { didDocumentOf, type Account } from "./accounts.js";
import type { Context } from "./context.js";
import { firehose } from "./events/firehose.js";
import { firstJetstream, JETSTREAM, secondJetstream } from "./events/jetstream.js";
import type { Stream } from "./events/subscriber.js";
import { TapChannel } from "./events/tap.js";
import { json, type Call, type Reply } from "./http/call.js";
import { RouteTable, type PathParams } from "./http/route-table.js";
import type { Routes } from "./http/server.js";
import { liveStream } from "./pages/live.js";
import { XrpcError } from "./xrpc-error.js";
import { handleXrpc } from "./xrpc/index.js";
import type { Services } from "./xrpc/method.js";

/** Resolves to undefined if it has sent the response itself. */
type Handler = (
  services: Services,
  call: Call,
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
  ["ANY", "/health", () => json({ status: "ok" })],
  ["ANY", "/repos/add", () => ({})],
  ["ANY", "/repos/remove", () => ({})],
  ["ANY", "/stats/repo-count", ({ context }) => json({ repo_count: context.store.all.length })],
  ["ANY", "/stats/record-count", ({ context }) => json({ record_count: context.store.size })],
]);

export function createRouter(services: Services): Routes {
  // Some clients use JETSTREAM_URL as it is, and others append their own path to its `/subscribe`.
  const streams = new RouteTable<Stream>([
    ["GET", "{/subscribe}/xrpc/com.atproto.sync.subscribeRepos", firehose],
    ["GET", `{/subscribe}/xrpc/${JETSTREAM}`, secondJetstream],
    ["GET", "{/subscribe}/subscribe", firstJetstream],
    ["GET", "{/subscribe}/live", liveStream(services.scanner)],
    ["GET", "{/subscribe}/channel", new TapChannel().stream],
  ]);
  const findStream = (path: string): Stream | undefined => streams.match("GET", path)?.handler;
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
      const { handlePageRequest } = await import("./pages/index.js");
      return handlePageRequest(services, call);
    },
  };
}

async function handleOAuth({ logins }: Services, call: Call): Promise<Reply | undefined> {
  return (await logins.oauth()).handleRequest(call);
}

function getProtectedResource(_services: Services, { url, origin }: Call): Reply {
  return json({
    resource: url.origin,
    authorization_servers: [origin],
    bearer_methods_supported: ["header"],
    scopes_supported: [],
  });
}

function getDidDocument({ context }: Services, { origin }: Call, params: PathParams): Reply {
  return json(didDocumentOf(requireRegisteredDid(context, params), origin));
}

function getRepoInfo({ context }: Services, _call: Call, params: PathParams): Reply {
  const { did, handle } = requireRegisteredDid(context, params);
  const { head, size } = context.store.repositoryOf(did);
  return json({ did, handle, state: "active", rev: head?.rev, records: size });
}

function requireRegisteredDid({ accounts }: Context, params: PathParams): Account {
  const did = params.did?.replace(/%3A/gi, ":") ?? "";
  const account = accounts.find(did);
  if (account) return account;
  throw new XrpcError(
    `DID not registered: ${did}. The sandbox has only ${accounts.handles}.`,
    "NotFound",
    404,
  );
}
