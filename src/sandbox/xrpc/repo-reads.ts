import { didDocumentOf } from "../accounts.js";
import { json, type Reply } from "../http/call.js";
import { LIMITS } from "../limits.js";
import { uriOf, type StoredRecord } from "../repositories/repository.js";
import type { Store } from "../repositories/store.js";
import { XrpcError } from "../xrpc-error.js";
import { noAuth } from "./auth.js";
import { hostedAccount, query, type Method } from "./method.js";

export const viewOf = (store: Store, record: StoredRecord): object => ({
  uri: uriOf(record),
  cid: record.cid,
  value: store.valueOf(record.cid),
});

/** `{ records, cursor }`. A large page is streamed, so that only one record is decoded at a time. */
export function recordsReply(store: Store, records: StoredRecord[], cursor?: string): Reply {
  if (records.reduce((sum, { cid }) => sum + store.sizeOf(cid), 0) <= LIMITS.decodedBytes)
    return json({ records: records.map((record) => viewOf(store, record)), cursor });
  async function* body(): AsyncGenerator<string> {
    yield '{"records":[';
    for (const [index, record] of records.entries())
      yield (index > 0 ? "," : "") + JSON.stringify(viewOf(store, record));
    yield cursor === undefined ? "]}" : `],"cursor":${JSON.stringify(cursor)}}`;
  }
  return { ...json(null), body: body() };
}

export const REPO_READS: Record<string, Method> = {
  "com.atproto.repo.getRecord": query({
    auth: noAuth,
    handler({ context, params }) {
      const collection = params.string("collection", "nsid");
      const rkey = params.string("rkey", "record-key");
      const cid = params.optional("cid", "cid");
      const { did } = hostedAccount(context, params.string("repo", "at-identifier"));
      const record = context.store.repositoryOf(did).find(collection, rkey);
      if (record && record.cid === (cid ?? record.cid)) return json(viewOf(context.store, record));
      throw new XrpcError(
        `Could not locate record: ${uriOf({ did, collection, rkey })}`,
        "RecordNotFound",
      );
    },
  }),

  "com.atproto.repo.listRecords": query({
    auth: noAuth,
    handler({ context, params }) {
      const { did } = hostedAccount(context, params.string("repo", "at-identifier"));
      const records = context.store
        .repositoryOf(did)
        .page(
          params.string("collection", "nsid"),
          params.integer("limit", 1, 100) ?? 50,
          params.optional("cursor"),
          params.boolean("reverse"),
        );
      return recordsReply(context.store, records, records.at(-1)?.rkey);
    },
  }),

  "com.atproto.repo.describeRepo": query({
    auth: noAuth,
    handler({ call, context, params }) {
      const account = hostedAccount(
        context,
        params.string("repo", "at-identifier"),
        "RepoNotFound",
      );
      const { did, handle } = account;
      const collections = [...context.store.repositoryOf(did).collections.keys()].sort();
      return json({
        handle,
        did,
        didDoc: didDocumentOf(account, call.origin),
        collections,
        handleIsCorrect: true,
      });
    },
  }),
};
