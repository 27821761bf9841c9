import { setTimeout as sleep } from "node:timers/promises";
import { hasFormat } from "../../lexicon/string-formats.js";
import type { MethodDef } from "../../lexicon/types.js";
import type { SandboxContext } from "../context.js";
import {
  getMediaType,
  jsonReply,
  readBytes,
  readJson,
  type HttpCall,
  type Reply,
} from "../http/request-response.js";
import type { PathParams } from "../http/route-table.js";
import { LIMITS } from "../limits.js";
import { uploadBlob } from "../repositories/blobs.js";
import { getRecordUri, type StoredRecord } from "../repositories/repository.js";
import { addSamples } from "../repositories/sample-records.js";
import { XrpcError } from "../xrpc-error.js";
import type { Services } from "../xrpc/define-method.js";
import { recordsReply, toRecordView } from "../xrpc/methods/repo-reads.js";
import { blobReply } from "../xrpc/methods/sync.js";
import { findReferenceFile } from "./assets.js";
import { collectionPage } from "./collection-page.js";
import { deletedRecordPage, editRecordPage, methodPage, newRecordPage } from "./form-pages.js";
import { callMethod, createSample, listLinkChoices } from "./form-samples-and-calls.js";
import { homePage } from "./home-page.js";
import type { Page } from "./layout.js";
import { getAccountParam, paginateRecords } from "./pagination.js";
import {
  createRecord,
  deleteRecord,
  getAccountOrDefault,
  putRecord,
  type RecordAddress,
} from "./record-api.js";
import { recordPage } from "./record-page.js";

const SAMPLES_PER_TYPE = 3;
/** A page waits this long for the record scanner. Live reload fills in any later results. */
const SCAN_WAIT_MS = 80;

export interface PageRequest extends Services {
  call: HttpCall;
  params: PathParams;
  query: URLSearchParams;
  wantsJson: boolean;
}

export async function getHomePage(request: PageRequest): Promise<Page> {
  await waitForScan(request);
  return homePage(request);
}

export function getReferenceFile({ context, params }: PageRequest): Reply {
  return findReferenceFile(context, params.file || "index.html") ?? notFound();
}

export async function getCollection(request: PageRequest): Promise<Reply | Page> {
  const {
    context,
    scanner,
    query,
    params: { collection = "" },
  } = request;
  if (!request.wantsJson) {
    await waitForScan(request);
    return collectionPage(request, collection, query);
  }
  if (query.has("failing")) await scanner.catchUp();
  const { records, cursor } = paginateRecords(request, collection, query);
  return recordsReply(context.store, records, cursor);
}

export function getNewRecordForm({ context, params, query }: PageRequest): Page {
  return newRecordPage(context, params.collection ?? "", getAccountParam(query));
}

export async function getRecord(request: PageRequest): Promise<Reply | Page> {
  const record = requireRecord(request, " It may have been deleted.");
  if (request.wantsJson) return jsonReply(toRecordView(request.context.store, record));
  await waitForScan(request);
  return recordPage(request, record);
}

export function getEditRecordForm(request: PageRequest): Page | Promise<Reply | Page> {
  if (request.wantsJson) return getRecord(request);
  const { context, params } = request;
  const address = requireRecordAddress(context, params);
  const record = context.store.findRecord(getRecordUri(address));
  return record ? editRecordPage(context, record) : deletedRecordPage(context, address);
}

export function postRecord(request: PageRequest): Promise<Reply> {
  return createRecord(request, request.call, request.params.collection ?? "");
}

export function replaceRecord(request: PageRequest): Promise<Reply> {
  return putRecord(request, request.call, requireRecordAddress(request.context, request.params));
}

export function removeRecord(request: PageRequest): Promise<Reply> {
  return deleteRecord(request, request.call, requireRecord(request));
}

export function getMethodForm({ context, params }: PageRequest): Page {
  return methodPage(context, params.nsid ?? "");
}

export async function postMethodCall({ context, call, params }: PageRequest): Promise<Reply> {
  const { nsid, def } = requireMethod(context, params);
  return jsonReply(await callMethod(context, nsid, def, await readJson(call.request)));
}

export function getLexicons({ context }: PageRequest): Reply {
  return jsonReply(context.catalog.index.documents);
}

export function getLinkChoices({ context, query }: PageRequest): Reply {
  return jsonReply(listLinkChoices(context, query.getAll("to")));
}

export function getBlob({ context: { store }, params }: PageRequest): Reply {
  const blob = store.knownBlobs.get(params.cid ?? "");
  return blob ? blobReply(store, blob) : notFound();
}

export async function postBlob({ context, call, query }: PageRequest): Promise<Reply> {
  const bytes = await readBytes(call.request, LIMITS.blobBytes);
  const { did } = getAccountOrDefault(context, getAccountParam(query));
  const mimeType = getMediaType(call.request) || "application/octet-stream";
  return jsonReply(await uploadBlob(context.store, did, bytes, mimeType));
}

export async function postSampleRecords({ context, writer }: PageRequest): Promise<Reply> {
  await addSamples(context, writer, SAMPLES_PER_TYPE);
  return { status: 303, headers: { location: "/" } };
}

/** Generates a value to fill a form with. It stores no record. */
export function postSampleValue({ context, params, query }: PageRequest): Reply {
  return jsonReply(createSample(context, params.nsid ?? "", getAccountParam(query)));
}

export function notFound(): never {
  throw notFoundError("There is nothing at this address.");
}

export function methodNotAllowed(): never {
  throw new XrpcError("A list takes POST, and a record PUT or DELETE.", "MethodNotAllowed", 405);
}

/** A missing record is reported before a wrong method. */
export function recordMethodNotAllowed(request: PageRequest): never {
  requireRecord(request);
  return methodNotAllowed();
}

export function requireMethod(
  { catalog }: SandboxContext,
  { nsid = "" }: PathParams,
): { nsid: string; def: MethodDef } {
  const method = catalog.methods.find((each) => each.nsid === nsid);
  if (!method) throw notFoundError(`${nsid} is none of your queries and procedures.`);
  return { nsid, def: method.def as MethodDef };
}

export function requireCollection(
  { catalog, store }: SandboxContext,
  { collection = "" }: PathParams,
): string {
  if (catalog.getRecordDef(collection) || store.countRecords(collection) > 0) return collection;
  throw notFoundError(
    `${collection || "This"} is no record type of the lexicons, and the sandbox has no such records.`,
  );
}

/** The record itself need not exist. */
export function requireRecordAddress(context: SandboxContext, params: PathParams): RecordAddress {
  const collection = requireCollection(context, params);
  const { repo = "", rkey = "" } = params;
  const account = context.accounts.find(repo);
  if (account && hasFormat(rkey, "record-key")) return { did: account.did, collection, rkey };
  throw notFoundError(
    `A record's address ends in an account and a key. The accounts are ${context.accounts.handleList}.`,
  );
}

function requireRecord({ context, params }: PageRequest, hint = ""): StoredRecord {
  const uri = getRecordUri(requireRecordAddress(context, params));
  const record = context.store.findRecord(uri);
  if (!record) throw new XrpcError(`There is no record at ${uri}.${hint}`, "RecordNotFound", 404);
  return record;
}

function notFoundError(message: string): XrpcError {
  return new XrpcError(message, "NotFound", 404);
}

function waitForScan({ scanner }: Services): Promise<unknown> {
  return Promise.race([scanner.catchUp(), sleep(SCAN_WAIT_MS)]);
}
