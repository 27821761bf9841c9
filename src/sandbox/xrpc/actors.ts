import { didDocumentOf, type Account } from "../accounts.js";
import { json } from "../http/call.js";
import { isBlobRef } from "../repositories/records.js";
import { XrpcError } from "../xrpc-error.js";
import { noAuth } from "./auth.js";
import { hostedAccount, query, type Method, type XrpcCall } from "./method.js";
import { blobPathOf } from "./sync.js";

/** Imitates Bluesky's AppView, using the account's profile record if it has one. */
function getProfileView(
  { context: { store, url } }: XrpcCall,
  { did, handle, name }: Account,
): object {
  const repository = store.repositoryOf(did);
  const stored = repository.find("app.bsky.actor.profile", "self");
  const record = stored ? store.valueOf(stored.cid) : { displayName: name };
  const textFields = ["displayName", "description", "pronouns", "website", "createdAt"].filter(
    (key) => typeof record[key] === "string",
  );
  const getImageUrl = (blob: unknown): string | undefined =>
    isBlobRef(blob) ? url + blobPathOf(did, blob.ref.$link) : undefined;
  const follows = store.all.flatMap(
    ({ collections }) => collections.get("app.bsky.graph.follow") ?? [],
  );
  return {
    did,
    handle,
    ...Object.fromEntries(textFields.map((key) => [key, record[key]])),
    avatar: getImageUrl(record.avatar),
    banner: getImageUrl(record.banner),
    followersCount: new Set(
      follows.filter(({ cid }) => store.valueOf(cid).subject === did).map((follow) => follow.did),
    ).size,
    followsCount: follows.filter((follow) => follow.did === did).length,
    postsCount: repository.collections.get("app.bsky.feed.post")?.length ?? 0,
    labels: [],
  };
}

export const ACTORS: Record<string, Method> = {
  "com.atproto.identity.resolveHandle": query({
    auth: noAuth,
    handler({ context: { accounts }, params }) {
      const account = accounts.find(params.string("handle", "handle"));
      if (!account)
        throw new XrpcError(`Unable to resolve handle. The sandbox has ${accounts.handles}.`);
      return json({ did: account.did });
    },
  }),

  "com.atproto.identity.resolveDid": query({
    auth: noAuth,
    handler: ({ call, context, params }) =>
      json({
        didDoc: didDocumentOf(
          hostedAccount(context, params.string("did", "did"), "DidNotFound"),
          call.origin,
        ),
      }),
  }),

  "com.atproto.identity.resolveIdentity": query({
    auth: noAuth,
    handler({ call, context, params }) {
      const identifier = params.string("identifier", "at-identifier");
      const account = hostedAccount(
        context,
        identifier,
        identifier.startsWith("did:") ? "DidNotFound" : "HandleNotFound",
      );
      return json({
        did: account.did,
        handle: account.handle,
        didDoc: didDocumentOf(account, call.origin),
      });
    },
  }),

  "app.bsky.actor.getProfile": query({
    auth: noAuth,
    handler: (call) =>
      json(
        getProfileView(
          call,
          hostedAccount(call.context, call.params.string("actor", "at-identifier")),
        ),
      ),
  }),

  "app.bsky.actor.getProfiles": query({
    auth: noAuth,
    handler(call) {
      const accounts = call.params
        .strings("actors", "at-identifier", 25)
        .flatMap((actor) => call.context.accounts.find(actor) ?? []);
      return json({ profiles: accounts.map((account) => getProfileView(call, account)) });
    },
  }),
};
