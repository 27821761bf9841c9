import { createDidDocument } from "../../accounts.js";
import { jsonReply, type Reply } from "../../http/request-response.js";
import { LIMITS } from "../../limits.js";
import { getRecordUri, type StoredRecord } from "../../repositories/repository.js";
import type { Store } from "../../repositories/store.js";
import { XrpcError } from "../../xrpc-error.js";
import { noAuth } from "../auth-verifiers.js";
import { query, requireAccount, type Method } from "../define-method.js";

export const toRecordView = (store: Store, record: StoredRecord): object => ({
  uri: getRecordUri(record),
  cid: record.cid,
  value: store.readRecord(record.cid),
});

/** `{ records, cursor }`. A large page is streamed, so that only one record is decoded at a time. */
export function recordsReply(store: Store, records: StoredRecord[], cursor?: string): Reply {
  if (records.reduce((sum, { cid }) => sum + store.getRecordSize(cid), 0) <= LIMITS.decodedBytes)
    return jsonReply({ records: records.map((record) => toRecordView(store, record)), cursor });
  async function* body(): AsyncGenerator<string> {
    yield '{"records":[';
    for (const [index, record] of records.entries())
      yield (index > 0 ? "," : "") + JSON.stringify(toRecordView(store, record));
    yield cursor === undefined ? "]}" : `],"cursor":${JSON.stringify(cursor)}}`;
  }
  return { ...jsonReply(null), body: body() };
}

export const REPO_READ_METHODS: Record<string, Method> = {
  "com.atproto.repo.getRecord": query({
    auth: noAuth,
    handler({ context, params }) {
      const collection = params.string("collection", "nsid");
      const rkey = params.string("rkey", "record-key");
      const cid = params.optionalString("cid", "cid");
      const { did } = requireAccount(context, params.string("repo", "at-identifier"));
      const record = context.store.getRepository(did).find(collection, rkey);
      if (record && record.cid === (cid ?? record.cid))
        return jsonReply(toRecordView(context.store, record));
      throw new XrpcError(
        `Could not locate record: ${getRecordUri({ did, collection, rkey })}`,
        "RecordNotFound",
      );
    },
  }),

  "com.atproto.repo.listRecords": query({
    auth: noAuth,
    handler({ context, params }) {
      const { did } = requireAccount(context, params.string("repo", "at-identifier"));
      const records = context.store
        .getRepository(did)
        .listRecords(
          params.string("collection", "nsid"),
          params.integer("limit", 1, 100) ?? 50,
          params.optionalString("cursor"),
          params.boolean("reverse"),
        );
      return recordsReply(context.store, records, records.at(-1)?.rkey);
    },
  }),

  "com.atproto.repo.describeRepo": query({
    auth: noAuth,
    handler({ call, context, params }) {
      const account = requireAccount(
        context,
        params.string("repo", "at-identifier"),
        "RepoNotFound",
      );
      const { did, handle } = account;
      const collections = [...context.store.getRepository(did).collections.keys()].sort();
      return jsonReply({
        handle,
        did,
        didDoc: createDidDocument(account, call.origin),
        collections,
        handleIsCorrect: true,
      });
    },
  }),
};
