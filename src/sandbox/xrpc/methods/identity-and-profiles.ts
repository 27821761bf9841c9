import { createDidDocument, type Account } from "../../accounts.js";
import { jsonReply } from "../../http/request-response.js";
import { isBlobRef } from "../../repositories/record-encoding.js";
import { XrpcError } from "../../xrpc-error.js";
import { noAuth } from "../auth-verifiers.js";
import { query, requireAccount, type Method, type XrpcCall } from "../define-method.js";
import { getBlobXrpcPath } from "./sync.js";

/** Imitates Bluesky's AppView, using the account's profile record if it has one. */
function getProfileView(
  { context: { store, url } }: XrpcCall,
  { did, handle, name }: Account,
): object {
  const repository = store.getRepository(did);
  const stored = repository.find("app.bsky.actor.profile", "self");
  const record = stored ? store.readRecord(stored.cid) : { displayName: name };
  const textFields = ["displayName", "description", "pronouns", "website", "createdAt"].filter(
    (key) => typeof record[key] === "string",
  );
  const getImageUrl = (blob: unknown): string | undefined =>
    isBlobRef(blob) ? url + getBlobXrpcPath(did, blob.ref.$link) : undefined;
  const follows = store.repositories.flatMap(
    ({ collections }) => collections.get("app.bsky.graph.follow") ?? [],
  );
  return {
    did,
    handle,
    ...Object.fromEntries(textFields.map((key) => [key, record[key]])),
    avatar: getImageUrl(record.avatar),
    banner: getImageUrl(record.banner),
    followersCount: new Set(
      follows
        .filter(({ cid }) => store.readRecord(cid).subject === did)
        .map((follow) => follow.did),
    ).size,
    followsCount: follows.filter((follow) => follow.did === did).length,
    postsCount: repository.collections.get("app.bsky.feed.post")?.length ?? 0,
    labels: [],
  };
}

export const IDENTITY_AND_PROFILE_METHODS: Record<string, Method> = {
  "com.atproto.identity.resolveHandle": query({
    auth: noAuth,
    handler({ context: { accounts }, params }) {
      const account = accounts.find(params.string("handle", "handle"));
      if (!account)
        throw new XrpcError(`Unable to resolve handle. The sandbox has ${accounts.handleList}.`);
      return jsonReply({ did: account.did });
    },
  }),

  "com.atproto.identity.resolveDid": query({
    auth: noAuth,
    handler: ({ call, context, params }) =>
      jsonReply({
        didDoc: createDidDocument(
          requireAccount(context, params.string("did", "did"), "DidNotFound"),
          call.origin,
        ),
      }),
  }),

  "com.atproto.identity.resolveIdentity": query({
    auth: noAuth,
    handler({ call, context, params }) {
      const identifier = params.string("identifier", "at-identifier");
      const account = requireAccount(
        context,
        identifier,
        identifier.startsWith("did:") ? "DidNotFound" : "HandleNotFound",
      );
      return jsonReply({
        did: account.did,
        handle: account.handle,
        didDoc: createDidDocument(account, call.origin),
      });
    },
  }),

  "app.bsky.actor.getProfile": query({
    auth: noAuth,
    handler: (call) =>
      jsonReply(
        getProfileView(
          call,
          requireAccount(call.context, call.params.string("actor", "at-identifier")),
        ),
      ),
  }),

  "app.bsky.actor.getProfiles": query({
    auth: noAuth,
    handler(call) {
      const accounts = call.params
        .strings("actors", "at-identifier", 25)
        .flatMap((actor) => call.context.accounts.find(actor) ?? []);
      return jsonReply({ profiles: accounts.map((account) => getProfileView(call, account)) });
    },
  }),
};
