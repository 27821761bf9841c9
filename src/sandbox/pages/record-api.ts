import { isObject, type Json } from "../../common/json.js";
import { hasFormat } from "../../lexicon/string-formats.js";
import type { Account } from "../accounts.js";
import type { SandboxContext } from "../context.js";
import { jsonReply, readJson, type HttpCall, type Reply } from "../http/request-response.js";
import { storeBlob } from "../repositories/blobs.js";
import { collectBlobRefs } from "../repositories/record-encoding.js";
import type { RecordWrite } from "../repositories/record-writer.js";
import { getRecordUri, type StoredRecord } from "../repositories/repository.js";
import { XrpcError } from "../xrpc-error.js";
import { requireAccount, type Services } from "../xrpc/define-method.js";
import { getAccountParam } from "./pagination.js";
import { recordPath } from "./paths.js";

export type RecordAddress = Pick<StoredRecord, "did" | "collection" | "rkey">;

const ENVELOPE_KEYS = /^(repo|account|collection|rkey|validate|swapRecord|swapCommit|uri|cid)$/;

export function getAccountOrDefault(context: SandboxContext, identifier: unknown): Account {
  return requireAccount(
    context,
    typeof identifier === "string" ? identifier : (context.accounts.all[0]?.did ?? ""),
  );
}

/** The body is either the record, or an envelope with a `record` or `value`, like the input of `putRecord` or the output of `getRecord`. */
async function readRecordBody(
  { catalog }: SandboxContext,
  { request }: HttpCall,
  collection: string,
): Promise<{ value: Record<string, Json>; envelope: Record<string, Json> }> {
  const body = await readJson(request);
  const fields = catalog.getRecordDef(collection)?.record.properties ?? {};
  const key = ["record", "value"].find(
    (each) =>
      isObject(body[each]) &&
      !Object.hasOwn(fields, each) &&
      Object.keys(body).every((other) => other === each || ENVELOPE_KEYS.test(other)),
  );
  return key
    ? { value: body[key] as Record<string, Json>, envelope: body }
    : { value: body, envelope: {} };
}

/** `If-Match: *` requires only that the record exists. */
function getIfMatchCid(
  { store }: SandboxContext,
  { request }: HttpCall,
  address: RecordAddress,
): string | undefined {
  const etag = request.headers["if-match"]?.replaceAll('"', "") || undefined;
  return etag === "*" ? (store.findRecord(getRecordUri(address))?.cid ?? etag) : etag;
}

async function save(
  { context: { store }, writer }: Services,
  account: Account,
  write: RecordWrite,
): Promise<{ uri?: string; cid?: string }> {
  // A form may have uploaded a blob before the user chose this account.
  for (const blob of collectBlobRefs(write.value)) {
    const known = store.knownBlobs.get(blob.ref.$link);
    if (known && !store.getRepository(account.did).blobs.has(known.cid))
      storeBlob(store, account.did, { ...blob, mimeType: known.mimeType, size: known.size });
  }
  try {
    const { results, commit } = await writer.write(account, [write]);
    return { ...results[0], ...(commit && { commit }) };
  } catch (error) {
    if (!(error instanceof XrpcError) || error.error !== "InvalidSwap") throw error;
    throw new XrpcError(
      write.swap === null
        ? "This account has a record with this key already. Edit that, or choose another account."
        : "Someone else has changed or deleted this record since it was read.",
      "InvalidSwap",
      409,
    );
  }
}

export async function createRecord(
  services: Services,
  call: HttpCall,
  collection: string,
): Promise<Reply> {
  const { context } = services;
  const { value, envelope } = await readRecordBody(context, call, collection);
  const query = call.url.searchParams;
  const rkey =
    query.get("rkey") ||
    (typeof envelope.rkey === "string" ? envelope.rkey : context.catalog.getLiteralKey(collection));
  if (rkey !== undefined && !hasFormat(rkey, "record-key")) {
    const message = "A record key has up to 512 letters, digits and the marks . - _ : ~";
    const error = new XrpcError(message);
    error.issues = [{ path: [], rule: "key", message, value: rkey }];
    throw error;
  }
  const account = getAccountOrDefault(
    context,
    getAccountParam(query) ?? envelope.repo ?? envelope.account,
  );
  const result = await save(services, account, {
    action: "create",
    collection,
    rkey,
    value,
    swap: null,
  });
  const reply = jsonReply(result, 201);
  return { ...reply, headers: { ...reply.headers, location: recordPath(result.uri ?? "") } };
}

export async function putRecord(
  services: Services,
  call: HttpCall,
  address: RecordAddress,
): Promise<Reply> {
  const { value, envelope } = await readRecordBody(services.context, call, address.collection);
  const swap =
    getIfMatchCid(services.context, call, address) ??
    [envelope.swapRecord, envelope.cid].find((each) => typeof each === "string");
  return jsonReply(
    await save(services, getAccountOrDefault(services.context, address.did), {
      ...address,
      action: "put",
      value,
      swap,
    }),
  );
}

export async function deleteRecord(
  services: Services,
  call: HttpCall,
  record: StoredRecord,
): Promise<Reply> {
  const { collection, rkey, did } = record;
  await save(services, getAccountOrDefault(services.context, did), {
    action: "remove",
    collection,
    rkey,
    swap: getIfMatchCid(services.context, call, record),
  });
  return jsonReply({ uri: getRecordUri(record) });
}
