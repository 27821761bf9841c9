import { applyEdits, format } from "jsonc-parser";
import { UserError } from "../../common/errors.js";
import { isObject, type Json } from "../../common/json.js";
import { MAX_DATA_DEPTH } from "../../data/data-model.js";
import { LinkTargets } from "../../data/links/targets.js";
import { PEOPLE } from "../../data/sampling/people.js";
import { Sampler } from "../../data/sampling/sampler.js";
import { collectionNear, madeUpLink, type World } from "../../data/sampling/world.js";
import { dataSchemaOf, partsOf, type Part } from "../../data/subject.js";
import { isJsonBody } from "../../generators/fields.js";
import { lastSegmentOf } from "../../lexicon/refs.js";
import { isMethod, type MethodDef } from "../../lexicon/types.js";
import type { Context } from "../context.js";
import { mediaTypeOf } from "../http/call.js";
import { isBlobRef } from "../repositories/records.js";
import { uriOf, type StoredRecord } from "../repositories/repository.js";
import { SampleBlobs } from "../repositories/seeding.js";
import { XrpcError } from "../xrpc-error.js";
import { forward } from "../xrpc/proxy.js";
import type { Choice, MethodOutcome } from "./form-setup.js";
import { accountOrFirst } from "./record-api.js";
import { clipped, handleOf, recordTitleOf } from "./values.js";

const MAX_CHOICES = 150;
const MAX_SHOWN_ANSWER = 200_000;

/** The latest few of these types, or of all. */
function latestOf({ store }: Context, collections: string[]): StoredRecord[] {
  const lists = store.all.flatMap((repository) =>
    (collections.length ? collections : [...repository.collections.keys()])
      .filter((each) => repository.collections.has(each))
      .map((collection) => ({ repository, collection })),
  );
  const share = Math.ceil(MAX_CHOICES / lists.length);
  return lists
    .flatMap(({ repository, collection }) => repository.page(collection, share))
    .sort((a, b) => (a.rkey < b.rkey ? 1 : -1));
}

export function choicesOf(context: Context, collections: string[]): Choice[] {
  return latestOf(context, collections).map((record) => ({
    uri: uriOf(record),
    cid: record.cid,
    label: `${recordTitleOf(context, record)} · ${collections.length === 1 ? "" : `${lastSegmentOf(record.collection)} by `}${handleOf(context, record.did)}`,
  }));
}

/** A record, or a method's `params` and `input`, whose links lead to records of the sandbox. */
export function sampleFor(context: Context, nsid: string, handle: string | undefined): Json {
  const { index } = context.catalog;
  const { did } = accountOrFirst(context, handle);
  const blobs = new SampleBlobs(context);
  const world: World = {
    isReal: true,
    blobFor: blobs.blobFor,
    linkFor(trail, moment, isNeeded) {
      const { records, isOpen } = LinkTargets.for(index).of(trail);
      const found = latestOf(
        context,
        records.length ? records : [isOpen || isNeeded ? collectionNear(index, nsid) : ""],
      );
      const record = found.length ? moment.random.pick(found) : undefined;
      return record
        ? { uri: uriOf(record), cid: record.cid }
        : isNeeded
          ? madeUpLink(index, trail, moment)
          : undefined;
    },
  };
  const make = (part?: Part): Json =>
    new Sampler(index, dataSchemaOf(index, nsid, part), {
      seed: Date.now(),
      world,
      isMinimal: part === "params",
    }).next(
      PEOPLE.find((person) => person.did === did),
      Date.now(),
    );
  const def = index.resolve(nsid)?.def;
  if (!def) throw new XrpcError(`${nsid} has no lexicon here to make a sample from.`);
  try {
    const value = isMethod(def)
      ? { params: make("params"), ...(partsOf(def).has("input") && { input: make("input") }) }
      : make();
    blobs.storeFor(did, value);
    return value;
  } catch (error) {
    throw error instanceof UserError ? new XrpcError(error.message) : error;
  }
}

export async function callMethod(
  context: Context,
  nsid: string,
  method: MethodDef,
  { account, params, input }: Record<string, Json>,
): Promise<MethodOutcome> {
  if (!context.server) throw new XrpcError("To call it, start the sandbox with --server <url>.");
  const pairs = Object.entries(isObject(params) ? params : {}).flatMap(([name, value]) =>
    [value].flat().map((each): [string, string] => [name, String(each)]),
  );
  const declared = method.type === "procedure" ? method.input : undefined;
  const file =
    !isJsonBody(declared) && isBlobRef(input) && context.store.knownBlobs.get(input.ref.$link);
  const body = file
    ? context.store.bytesOfBlob(file.cid)
    : declared && input !== undefined
      ? Buffer.from(JSON.stringify(input))
      : undefined;
  const answer = await forward(context, context.server, {
    nsid,
    method,
    account: accountOrFirst(context, account),
    verb: method.type === "procedure" ? "POST" : "GET",
    query: new URLSearchParams(pairs),
    headers: body
      ? {
          "content-type":
            declared?.encoding.includes("*") && file ? file.mimeType : declared?.encoding,
        }
      : {},
    body: body ?? new Uint8Array(),
  });
  return {
    status: answer.status,
    breaches: answer.breaches,
    body: clipped(readable(mediaTypeOf(answer), answer.body), MAX_SHOWN_ANSWER),
  };
}

function readable(type: string, body: Buffer): string {
  // A character takes up to four bytes, and the rest would not be shown.
  const start = body.subarray(0, 4 * (MAX_SHOWN_ANSWER + 1));
  const text = String(start).slice(0, MAX_SHOWN_ANSWER + 1);
  const isJson = start.length < body.length ? type.includes("json") : parses(String(body));
  // Only white space changes, so that a number shows as it was sent.
  if (isJson) return indented(text);
  return /^text\/|json|^$/.test(type)
    ? text
    : `${body.length.toLocaleString("en")} bytes of ${type}`;
}

function parses(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function indented(text: string): string {
  // Indentation grows with the square of the depth.
  let depth = 0;
  for (const [bracket] of text.matchAll(/[[\]{}]/g))
    if ((depth += "[{".includes(bracket) ? 1 : -1) > MAX_DATA_DEPTH) return text;
  return applyEdits(text, format(text, undefined, { insertSpaces: true, tabSize: 2 }));
}
