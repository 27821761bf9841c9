import { parseCid } from "@atproto/lex-data";
import { getRecords } from "@atproto/repo";
import { jsonReply, UNTRUSTED_CONTENT_HEADERS, type Reply } from "../../http/request-response.js";
import { exportRepository } from "../../repositories/export-car.js";
import type { Commit, StoredBlob } from "../../repositories/log-entries.js";
import type { Repository } from "../../repositories/repository.js";
import type { Store } from "../../repositories/store.js";
import { XrpcError } from "../../xrpc-error.js";
import { noAuth } from "../auth-verifiers.js";
import { query, requireAccount, type Method, type XrpcCall } from "../define-method.js";

const carReply = (body: Reply["body"]): Reply => ({
  headers: { "content-type": "application/vnd.ipld.car" },
  body,
});

export const getBlobXrpcPath = (did: string, cid: string): string =>
  `/xrpc/com.atproto.sync.getBlob?${new URLSearchParams({ did, cid })}`;

export function blobReply(store: Store, { cid, mimeType }: StoredBlob): Reply {
  const type = /^[\w.+-]+\/[\w.+-]+$/.test(mimeType) ? mimeType : "application/octet-stream";
  return {
    headers: {
      ...UNTRUSTED_CONTENT_HEADERS,
      "content-type": type,
      "content-disposition": `attachment; filename="${cid}"`,
    },
    body: store.readBlobOrPlaceholder(cid),
  };
}

function requireRepository({ context, params }: XrpcCall): Repository {
  return context.store.getRepository(
    requireAccount(context, params.string("did", "did"), "RepoNotFound").did,
  );
}

/** Every account has a commit from the start. */
const getHead = ({ head }: Repository): Commit => head as Commit;

function listRepositories(
  { context, params }: XrpcCall,
  maxLimit: number,
  predicate: (repository: Repository) => boolean,
): Repository[] {
  const cursor = params.optionalString("cursor") ?? "";
  return context.store.repositories
    .filter((each) => each.did > cursor && predicate(each))
    .slice(0, params.integer("limit", 1, maxLimit));
}

export const SYNC_METHODS: Record<string, Method> = {
  "com.atproto.sync.getRepo": query({
    auth: noAuth,
    async handler(call) {
      const head = getHead(requireRepository(call));
      const since = call.params.optionalString("since", "tid");
      return carReply(await exportRepository(call.context.store, head, since));
    },
  }),

  "com.atproto.sync.getRecord": query({
    auth: noAuth,
    handler(call) {
      const path = {
        collection: call.params.string("collection", "nsid"),
        rkey: call.params.string("rkey", "record-key"),
      };
      return carReply(
        getRecords(call.context.store.blocks, parseCid(getHead(requireRepository(call)).cid), [
          path,
        ]),
      );
    },
  }),

  "com.atproto.sync.getLatestCommit": query({
    auth: noAuth,
    handler(call) {
      const { cid, rev } = getHead(requireRepository(call));
      return jsonReply({ cid, rev });
    },
  }),

  "com.atproto.sync.getRepoStatus": query({
    auth: noAuth,
    handler(call) {
      const { did, rev } = getHead(requireRepository(call));
      return jsonReply({ did, active: true, rev });
    },
  }),

  "com.atproto.sync.listRepos": query({
    auth: noAuth,
    handler(call) {
      const repos = listRepositories(call, 1000, () => true)
        .map(getHead)
        .map(({ did, cid, rev }) => ({ did, head: cid, rev, active: true }));
      return jsonReply({ cursor: repos.at(-1)?.did, repos });
    },
  }),

  "com.atproto.sync.listReposByCollection": query({
    auth: noAuth,
    handler(call) {
      const collection = call.params.string("collection", "nsid");
      const repos = listRepositories(call, 2000, ({ collections }) =>
        collections.has(collection),
      ).map(({ did }) => ({ did }));
      return jsonReply({
        cursor:
          repos.length === call.params.integer("limit", 1, 2000) ? repos.at(-1)?.did : undefined,
        repos,
      });
    },
  }),

  "com.atproto.sync.listBlobs": query({
    auth: noAuth,
    handler(call) {
      const { params } = call;
      const since = params.optionalString("since", "tid") ?? "";
      const cursor = params.optionalString("cursor") ?? "";
      const cids = [...requireRepository(call).blobReferences]
        .filter(([cid, records]) => cid > cursor && [...records].some(({ rev }) => rev > since))
        .map(([cid]) => cid)
        .sort()
        .slice(0, params.integer("limit", 1, 1000) ?? 500);
      return jsonReply({ cursor: cids.at(-1), cids });
    },
  }),

  "com.atproto.sync.getBlob": query({
    auth: noAuth,
    handler(call) {
      const cid = call.params.string("cid", "cid");
      const { blobs, blobReferences } = requireRepository(call);
      const blob = blobs.get(cid);
      if (!blob || !blobReferences.has(cid))
        throw new XrpcError(
          blob ? "Blob not found. It is served once a record holds it." : "Blob not found",
        );
      return blobReply(call.context.store, blob);
    },
  }),
};
