import { applyEdits, format } from "jsonc-parser";
import { UserError } from "../../common/errors.js";
import { isObject, type Json } from "../../common/json.js";
import { MAX_DATA_DEPTH } from "../../data/check-data-model.js";
import { getMethodParts, resolveDataSchema, type MethodPart } from "../../data/find-data-schema.js";
import { LinkTargets } from "../../data/links/infer-link-targets.js";
import { SAMPLE_ACCOUNTS } from "../../data/sampling/sample-accounts.js";
import {
  createFakeLink,
  getFallbackCollection,
  type SampleResources,
} from "../../data/sampling/sample-links.js";
import { Sampler } from "../../data/sampling/sampler.js";
import { isJsonBody } from "../../lexicon/json-body.js";
import { getLastSegment } from "../../lexicon/refs.js";
import { isMethod, type Body, type MethodDef } from "../../lexicon/types.js";
import type { SandboxContext } from "../context.js";
import { getMediaType } from "../http/request-response.js";
import { isBlobRef } from "../repositories/record-encoding.js";
import { getRecordUri, type StoredRecord } from "../repositories/repository.js";
import { SampleBlobs } from "../repositories/sample-records.js";
import { XrpcError } from "../xrpc-error.js";
import { forwardCall } from "../xrpc/proxy.js";
import type { LinkChoice, MethodResult } from "./form-types.js";
import { getAccountOrDefault } from "./record-api.js";
import { getHandle, getRecordTitle, truncateText } from "./render-values.js";

const MAX_CHOICES = 150;
const MAX_RESPONSE_CHARS = 200_000;

/** Returns the latest few records of these collections, or of all if the list is empty. */
function getLatestRecords({ store }: SandboxContext, collections: string[]): StoredRecord[] {
  const lists = store.repositories.flatMap((repository) =>
    (collections.length ? collections : [...repository.collections.keys()])
      .filter((each) => repository.collections.has(each))
      .map((collection) => ({ repository, collection })),
  );
  const limitPerList = Math.ceil(MAX_CHOICES / lists.length);
  return lists
    .flatMap(({ repository, collection }) => repository.listRecords(collection, limitPerList))
    .sort((a, b) => (a.rkey < b.rkey ? 1 : -1));
}

export function listLinkChoices(context: SandboxContext, collections: string[]): LinkChoice[] {
  return getLatestRecords(context, collections).map((record) => ({
    uri: getRecordUri(record),
    cid: record.cid,
    label: `${getRecordTitle(context, record)} · ${collections.length === 1 ? "" : `${getLastSegment(record.collection)} by `}${getHandle(context, record.did)}`,
  }));
}

/** Generates a record, or a method's `params` and `input`. Its links point to records in the sandbox. */
export function createSample(
  context: SandboxContext,
  nsid: string,
  handle: string | undefined,
): Json {
  const { index } = context.catalog;
  const { did } = getAccountOrDefault(context, handle);
  const blobs = new SampleBlobs(context);
  const resources: SampleResources = {
    isReal: true,
    getBlob: blobs.getBlob,
    getLink(schemaPath, sampling, isNeeded) {
      const { records, isOpen } = LinkTargets.for(index).infer(schemaPath);
      const fallback =
        !records.length && (isOpen || isNeeded) ? [getFallbackCollection(index, nsid)] : [];
      const collections = [...records, ...fallback];
      const candidates = collections.length ? getLatestRecords(context, collections) : [];
      const record = candidates.length ? sampling.random.pick(candidates) : undefined;
      if (record) return { uri: getRecordUri(record), cid: record.cid };
      return isNeeded ? createFakeLink(index, schemaPath, sampling) : undefined;
    },
  };
  const generate = (part?: MethodPart): Json =>
    new Sampler(index, resolveDataSchema(index, nsid, part), {
      seed: Date.now(),
      resources,
      isMinimal: part === "params",
    }).next(
      SAMPLE_ACCOUNTS.find((person) => person.did === did),
      Date.now(),
    );
  const def = index.resolve(nsid)?.def;
  if (!def) throw new XrpcError(`${nsid} has no lexicon here to make a sample from.`);
  try {
    const value = isMethod(def)
      ? {
          params: generate("params"),
          ...(getMethodParts(def).has("input") && { input: generate("input") }),
        }
      : generate();
    blobs.storeReferenced(did, value);
    return value;
  } catch (error) {
    throw error instanceof UserError ? new XrpcError(error.message) : error;
  }
}

export async function callMethod(
  context: SandboxContext,
  nsid: string,
  method: MethodDef,
  { account, params, input }: Record<string, Json>,
): Promise<MethodResult> {
  if (!context.server) throw new XrpcError("To call it, start the sandbox with --server <url>.");
  const pairs = Object.entries(isObject(params) ? params : {}).flatMap(([name, value]) =>
    [value].flat().map((each): [string, string] => [name, String(each)]),
  );
  const encoded =
    method.type === "procedure" ? encodeInput(context, method.input, input) : undefined;
  const response = await forwardCall(context, context.server, {
    nsid,
    method,
    account: getAccountOrDefault(context, account),
    verb: method.type === "procedure" ? "POST" : "GET",
    query: new URLSearchParams(pairs),
    headers: encoded ? { "content-type": encoded.contentType } : {},
    body: encoded?.body ?? new Uint8Array(),
  });
  return {
    status: response.status,
    breaches: response.breaches,
    body: truncateText(
      formatResponseBody(getMediaType(response), response.body),
      MAX_RESPONSE_CHARS,
    ),
  };
}

/** A form uploads a binary input first, and then sends its blob ref. */
function encodeInput(
  { store }: SandboxContext,
  declared: Body | undefined,
  input: Json | undefined,
): { contentType?: string; body: Uint8Array } | undefined {
  const blob = !isJsonBody(declared) && isBlobRef(input) && store.knownBlobs.get(input.ref.$link);
  if (blob) {
    const contentType = declared?.encoding.includes("*") ? blob.mimeType : declared?.encoding;
    return { contentType, body: store.readBlobOrPlaceholder(blob.cid) };
  }
  if (!declared || input === undefined) return undefined;
  return { contentType: declared.encoding, body: Buffer.from(JSON.stringify(input)) };
}

function formatResponseBody(type: string, body: Buffer): string {
  // A character takes up to four bytes, and the rest would not be shown.
  const start = body.subarray(0, 4 * (MAX_RESPONSE_CHARS + 1));
  const text = String(start).slice(0, MAX_RESPONSE_CHARS + 1);
  const isJson = start.length < body.length ? type.includes("json") : isValidJson(String(body));
  // Only white space changes, so that a number shows as it was sent.
  if (isJson) return indentJson(text);
  return /^text\/|json|^$/.test(type)
    ? text
    : `${body.length.toLocaleString("en")} bytes of ${type}`;
}

function isValidJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function indentJson(text: string): string {
  // Indentation grows with the square of the depth.
  let depth = 0;
  for (const [bracket] of text.matchAll(/[[\]{}]/g)) {
    depth += "[{".includes(bracket) ? 1 : -1;
    if (depth > MAX_DATA_DEPTH) return text;
  }
  return applyEdits(text, format(text, undefined, { insertSpaces: true, tabSize: 2 }));
}
