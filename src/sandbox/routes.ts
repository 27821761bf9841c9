import { own } from "../common/json.js";
import { didDocumentOf } from "./accounts.js";
import type { Context } from "./context.js";
import { firehose } from "./events/firehose.js";
import { firstJetstream, JETSTREAM, secondJetstream } from "./events/jetstream.js";
import type { Stream } from "./events/subscriber.js";
import { TapChannel } from "./events/tap.js";
import { json, type Call, type Reply } from "./http/call.js";
import type { Routes } from "./http/server.js";
import { liveStream } from "./pages/live.js";
import { XrpcError } from "./xrpc-error.js";
import { answerXrpc } from "./xrpc/index.js";
import type { Services } from "./xrpc/method.js";

const OAUTH = /^\/(oauth\/|@atproto\/oauth-provider\/|\.well-known\/oauth-authorization-server$)/;

/** One port is a PDS, a PLC directory, Jetstream and Tap. Their addresses do not clash. */
export function routesFor(services: Services): Routes {
  const streams: Record<string, Stream> = {
    "/xrpc/com.atproto.sync.subscribeRepos": firehose,
    [`/xrpc/${JETSTREAM}`]: secondJetstream,
    "/subscribe": firstJetstream,
    "/live": liveStream(services.survey),
    "/channel": new TapChannel().stream,
  };
  // Some clients take JETSTREAM_URL as it is, and others add their path to it.
  const streamAt = (path: string): Stream | undefined =>
    own(streams, path.replace(/^\/subscribe(?=\/.)/, ""));
  return {
    streamAt,
    async answer(call) {
      const { pathname, origin } = call.url;
      if (streamAt(pathname))
        throw new XrpcError(
          "This is a stream. Connect to it with a WebSocket.",
          "UpgradeRequired",
          426,
        );
      if (pathname.startsWith("/xrpc/")) return answerXrpc(services, call);
      if (OAUTH.test(pathname)) return (await services.logins.oauth()).answer(call);
      if (pathname === "/.well-known/oauth-protected-resource") {
        return json({
          resource: origin,
          authorization_servers: [call.origin],
          bearer_methods_supported: ["header"],
          scopes_supported: [],
        });
      }
      const reply = answerForAccount(services.context, call) ?? answerAsTap(services.context, call);
      return reply ?? (await import("./pages/index.js")).answerPage(services, call);
    },
  };
}

/** The PLC directory's `/<did>`, and Tap's `/resolve/<did>` and `/info/<did>`. */
function answerForAccount({ accounts, store }: Context, { url, origin }: Call): Reply | undefined {
  const [, prefix, did] =
    /^\/(?:(resolve|info)\/)?(did:[^/]+)$/.exec(url.pathname.replace(/%3A/gi, ":")) ?? [];
  if (!did) return undefined;
  const account = accounts.find(did);
  if (!account)
    throw new XrpcError(
      `DID not registered: ${did}. The sandbox has only ${accounts.handles}.`,
      "NotFound",
      404,
    );
  if (prefix !== "info") return json(didDocumentOf(account, origin));
  const { head, size } = store.repositoryOf(did);
  return json({ did, handle: account.handle, state: "active", rev: head?.rev, records: size });
}

/** It tracks every account, as Tap does for the full network, so adding and removing change nothing. */
function answerAsTap({ store }: Context, { url }: Call): Reply | undefined {
  switch (url.pathname) {
    case "/health":
      return json({ status: "ok" });
    case "/repos/add":
    case "/repos/remove":
      return {};
    case "/stats/repo-count":
      return json({ repo_count: store.all.length });
    case "/stats/record-count":
      return json({ record_count: store.size });
    default:
      return undefined;
  }
}
