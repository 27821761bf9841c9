import { isObject, type Json } from "../../common/json.js";
import { hasFormat } from "../../lexicon/formats.js";
import type { Account } from "../accounts.js";
import type { Context } from "../context.js";
import { json, readJson, type Call, type Reply } from "../http/call.js";
import { storeBlob } from "../repositories/blobs.js";
import { blobsIn } from "../repositories/records.js";
import { uriOf, type StoredRecord } from "../repositories/repository.js";
import type { RecordWrite } from "../repositories/writer.js";
import { XrpcError } from "../xrpc-error.js";
import { hostedAccount, type Services } from "../xrpc/method.js";
import { pathOfRecord } from "./addresses.js";
import { accountIn } from "./listing.js";

export type RecordAddress = Pick<StoredRecord, "did" | "collection" | "rkey">;

const ENVELOPE_KEYS = /^(repo|account|collection|rkey|validate|swapRecord|swapCommit|uri|cid)$/;

export function accountOrFirst(context: Context, identifier: unknown): Account {
  return hostedAccount(
    context,
    typeof identifier === "string" ? identifier : (context.accounts.all[0]?.did ?? ""),
  );
}

/** The body is either the record, or an envelope with a `record` or `value`, like the input of `putRecord` or the output of `getRecord`. */
async function readRecordBody(
  { catalog }: Context,
  { request }: Call,
  collection: string,
): Promise<{ value: Record<string, Json>; envelope: Record<string, Json> }> {
  const body = await readJson(request);
  const fields = catalog.recordDef(collection)?.record.properties ?? {};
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
  { store }: Context,
  { request }: Call,
  address: RecordAddress,
): string | undefined {
  const etag = request.headers["if-match"]?.replaceAll('"', "") || undefined;
  return etag === "*" ? (store.recordAt(uriOf(address))?.cid ?? etag) : etag;
}

async function save(
  { context: { store }, writer }: Services,
  account: Account,
  write: RecordWrite,
): Promise<{ uri?: string; cid?: string }> {
  // A form may have uploaded a blob before the user chose this account.
  for (const blob of blobsIn(write.value)) {
    const known = store.knownBlobs.get(blob.ref.$link);
    if (known && !store.repositoryOf(account.did).blobs.has(known.cid))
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
  call: Call,
  collection: string,
): Promise<Reply> {
  const { context } = services;
  const { value, envelope } = await readRecordBody(context, call, collection);
  const query = call.url.searchParams;
  const rkey =
    query.get("rkey") ||
    (typeof envelope.rkey === "string" ? envelope.rkey : context.catalog.fixedKeyOf(collection));
  if (rkey !== undefined && !hasFormat(rkey, "record-key")) {
    const message = "A record key has up to 512 letters, digits and the marks . - _ : ~";
    const error = new XrpcError(message);
    error.issues = [{ path: [], rule: "key", message, value: rkey }];
    throw error;
  }
  const account = accountOrFirst(context, accountIn(query) ?? envelope.repo ?? envelope.account);
  const result = await save(services, account, {
    action: "create",
    collection,
    rkey,
    value,
    swap: null,
  });
  const reply = json(result, 201);
  return { ...reply, headers: { ...reply.headers, location: pathOfRecord(result.uri ?? "") } };
}

export async function putRecord(
  services: Services,
  call: Call,
  address: RecordAddress,
): Promise<Reply> {
  const { value, envelope } = await readRecordBody(services.context, call, address.collection);
  const swap =
    getIfMatchCid(services.context, call, address) ??
    [envelope.swapRecord, envelope.cid].find((each) => typeof each === "string");
  return json(
    await save(services, accountOrFirst(services.context, address.did), {
      ...address,
      action: "put",
      value,
      swap,
    }),
  );
}

export async function deleteRecord(
  services: Services,
  call: Call,
  record: StoredRecord,
): Promise<Reply> {
  const { collection, rkey, did } = record;
  await save(services, accountOrFirst(services.context, did), {
    action: "remove",
    collection,
    rkey,
    swap: getIfMatchCid(services.context, call, record),
  });
  return json({ uri: uriOf(record) });
}
