import { setTimeout as sleep } from "node:timers/promises";
import { hasFormat } from "../../lexicon/formats.js";
import type { MethodDef } from "../../lexicon/types.js";
import { json, mediaTypeOf, readBytes, readJson, type Call, type Reply } from "../http/call.js";
import { LIMITS } from "../limits.js";
import { uploadBlob } from "../repositories/blobs.js";
import { uriOf } from "../repositories/repository.js";
import { addSamples } from "../repositories/seeding.js";
import { XrpcError } from "../xrpc-error.js";
import type { Services } from "../xrpc/method.js";
import { recordsReply, viewOf } from "../xrpc/repo-reads.js";
import { blobReply } from "../xrpc/sync.js";
import { fileAt } from "./assets.js";
import { callMethod, choicesOf, sampleFor } from "./form-api.js";
import { deletedRecordPage, editRecordPage, methodPage, newRecordPage } from "./form-pages.js";
import { pageReply, type Page } from "./frame.js";
import { homePage } from "./home-page.js";
import { markup } from "./html.js";
import { accountIn, pageOf } from "./listing.js";
import { accountOrFirst, createRecord, deleteRecord, putRecord } from "./record-api.js";
import { recordPage } from "./record-page.js";
import { tablePage } from "./table-page.js";

const SAMPLES_AT_A_TIME = 3;
/** A page waits this long for the survey, and otherwise fills in later. */
const SURVEY_MS = 80;

const notFound = (message: string): XrpcError => new XrpcError(message, "NotFound", 404);

/** The pages, and the same addresses as JSON. */
export async function answerPage(services: Services, call: Call): Promise<Reply> {
  const { method = "GET", headers } = call.request;
  const isReading = method === "GET" || method === "HEAD";
  // These calls need no login, so not even another app on this machine may make a browser send one.
  if (
    !isReading &&
    ((headers.origin ?? call.url.origin) !== call.url.origin ||
      /site$/.test(headers["sec-fetch-site"] ?? ""))
  )
    throw new XrpcError(
      "Only the sandbox's own pages may write here. An app logs in, and uses XRPC.",
      "Forbidden",
      403,
    );
  const wantsJson =
    mediaTypeOf(call.request) === "application/json" ||
    (/json/.test(headers.accept ?? "") && !/html/.test(headers.accept ?? ""));
  try {
    const answer = isReading ? await read(services, call, wantsJson) : await write(services, call);
    return "main" in answer ? pageReply(services.context, answer) : answer;
  } catch (error) {
    if (!(error instanceof XrpcError) || !isReading || !/html/.test(headers.accept ?? ""))
      throw error;
    const title = error.status === 404 ? "Not found" : "That did not work";
    return pageReply(services.context, {
      title,
      status: error.status,
      main: markup`<h1>${title}</h1><p>${error.message}</p><p><a href="/">Back to the start</a></p>`,
    });
  }
}

/** The parts of a path, with those of `/records/…` and `/methods/…` checked. */
function partsOf({ context }: Services, { url }: Call): string[] {
  const parts = url.pathname
    .replace(/%3A/gi, ":")
    .replace(/%7E/gi, "~")
    .replace(/\/$/, "")
    .split("/")
    .slice(1);
  const [area, nsid = "", did, rkey] = parts;
  if (area === "methods" && !context.catalog.methods.some((each) => each.nsid === nsid))
    throw notFound(`${nsid} is none of your queries and procedures.`);
  if (area !== "records") return parts;
  if (!context.catalog.recordDef(nsid) && context.store.countOf(nsid) === 0)
    throw notFound(
      `${nsid || "This"} is no record type of the lexicons, and the sandbox has no such records.`,
    );
  if (did === undefined || (did === "new" && rkey === undefined)) return parts;
  const account = context.accounts.find(did);
  if (!account || !hasFormat(rkey ?? "", "record-key"))
    throw notFound(
      `A record's address ends in an account and a key. The accounts are ${context.accounts.handles}.`,
    );
  return parts.with(2, account.did);
}

async function read(services: Services, call: Call, wantsJson: boolean): Promise<Reply | Page> {
  const { context, survey } = services;
  const { store } = context;
  const query = call.url.searchParams;
  const file = fileAt(context, call.url.pathname);
  if (file) return file;
  const [area, name = "", did, rkey, action, excess] = partsOf(services, call);
  const surveyed = (): Promise<unknown> => Promise.race([survey.catchUp(), sleep(SURVEY_MS)]);

  if (area === undefined) return surveyed().then(() => homePage(services));
  if (area === "methods") return methodPage(context, name);
  if (area === "lexicons") return json(context.catalog.index.documents);
  if (area === "choices") return json(choicesOf(context, query.getAll("to")));
  const blob = area === "blobs" ? store.knownBlobs.get(name) : undefined;
  if (blob) return blobReply(store, blob);
  if (area !== "records" || excess !== undefined || (action ?? "edit") !== "edit")
    throw notFound("There is nothing at this address.");

  if (did === undefined && !wantsJson)
    return surveyed().then(() => tablePage(services, name, query));
  if (did === undefined) {
    if (query.has("failing")) await survey.catchUp();
    const { records, cursor } = pageOf(services, name, query);
    return recordsReply(store, records, cursor);
  }
  if (rkey === undefined) return newRecordPage(context, name, accountIn(query));
  const record = store.repositoryOf(did).find(name, rkey);
  if (!record && action && !wantsJson)
    return deletedRecordPage(context, { did, collection: name, rkey });
  if (!record)
    throw new XrpcError(
      `There is no record at ${uriOf({ did, collection: name, rkey })}. It may have been deleted.`,
      "RecordNotFound",
      404,
    );
  if (wantsJson) return json(viewOf(store, record));
  return action
    ? editRecordPage(context, record)
    : surveyed().then(() => recordPage(services, record));
}

async function write(services: Services, call: Call): Promise<Reply> {
  const { context, writer } = services;
  const { request, url } = call;
  const [area, name, did, rkey, excess] = partsOf(services, call);
  if ((area === "records" ? excess : did) !== undefined)
    throw notFound("There is nothing at this address.");
  const account = accountIn(url.searchParams);
  if (area === "records" && name && did && rkey) {
    const place = { did, collection: name, rkey };
    if (request.method === "PUT" || request.method === "POST")
      return putRecord(services, call, place);
    const record = context.store.recordAt(uriOf(place));
    if (!record)
      throw new XrpcError(`There is no record at ${uriOf(place)}.`, "RecordNotFound", 404);
    if (request.method === "DELETE") return deleteRecord(services, call, record);
  }
  if (request.method !== "POST")
    throw new XrpcError("A list takes POST, and a record PUT or DELETE.", "MethodNotAllowed", 405);
  if (area === "records" && name) return createRecord(services, call, name);
  if (area === "blobs") {
    const bytes = await readBytes(request, LIMITS.blobBytes);
    return json(
      await uploadBlob(
        context.store,
        accountOrFirst(context, account).did,
        bytes,
        mediaTypeOf(request) || "application/octet-stream",
      ),
    );
  }
  if (area === "samples" && name) return json(sampleFor(context, name, account));
  if (area === "samples") {
    await addSamples(context, writer, SAMPLES_AT_A_TIME);
    return { status: 303, headers: { location: "/" } };
  }
  const method = context.catalog.methods.find(({ nsid }) => area === "methods" && nsid === name);
  if (!method) throw notFound("There is nothing at this address.");
  return json(
    await callMethod(context, method.nsid, method.def as MethodDef, await readJson(request)),
  );
}
