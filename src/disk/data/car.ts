import { fromStream, type CarEntry } from "@atcute/car";
import { decode, fromBytes, fromCidLink, isBytes, isCidLink } from "@atcute/cbor";
import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { Failure } from "../../common/failure.js";
import { isObject } from "../../common/json.js";
import { MAX_DATA_DEPTH } from "../../data/data-model.js";
import { itemAt } from "../../data/envelopes.js";
import { MAX_VALUE_LENGTH } from "../../data/json-splitter.js";
import { causeOf } from "../errors.js";
import type { DataEntry } from "./entry.js";

const keyOf = (cid: Uint8Array): string => Buffer.from(cid).toString("latin1");

async function* blocksOf(path: string, verifyBlocks: boolean): AsyncGenerator<CarEntry> {
  const reader = fromStream(Readable.toWeb(createReadStream(path)) as ReadableStream<Uint8Array>, {
    verifyBlocks,
  });
  try {
    for await (const entry of reader) yield entry;
  } catch (error) {
    throw new Failure(
      `This CAR file is damaged or cut short (${causeOf(error)}). Export it again.`,
    );
  } finally {
    await reader.dispose().catch(() => {});
  }
}

/**
 * The records of a repository's export. Its blocks come in any order, so it is read twice: for the
 * tree that gives each record its key, and then for the records.
 */
export async function* recordsInCar(path: string): AsyncGenerator<DataEntry[], void> {
  const { did, keys } = await readTree(path);
  if (did === undefined)
    throw new Failure("This CAR file has no commit, so it is no export of a repository.");
  for await (const { cid, bytes } of blocksOf(path, true)) {
    const uris = keys.get(keyOf(cid.bytes))?.map((key) => `at://${did}/${key}`);
    if (!uris) continue;
    keys.delete(keyOf(cid.bytes));
    const record = decodeRecord(bytes);
    yield uris.map((uri) =>
      "problem" in record
        ? { uri, problem: record.problem }
        : { uri, item: itemAt(uri, record.value) },
    );
  }
  yield [...keys.values()].flat().map((key) => ({
    uri: `at://${did}/${key}`,
    problem: "The export lacks this record. Export it again.",
  }));
}

function decodeRecord(bytes: Uint8Array): { value: unknown } | { problem: string } {
  if (bytes.length > MAX_VALUE_LENGTH)
    return { problem: `It is larger than the limit of ${MAX_VALUE_LENGTH / 1e6} MB.` };
  try {
    // Links and bytes print themselves as the JSON of the data model.
    return { value: JSON.parse(JSON.stringify(decode(bytes))) };
  } catch (error) {
    return {
      problem:
        error instanceof RangeError && /stack/.test(error.message)
          ? `It nests more than the limit of ${MAX_DATA_DEPTH} deep.`
          : `It is not valid CBOR (${causeOf(error)}).`,
    };
  }
}

async function readTree(path: string): Promise<{ did?: string; keys: Map<string, string[]> }> {
  const keys = new Map<string, string[]>();
  let did: string | undefined;
  for await (const { bytes } of blocksOf(path, false)) {
    // The first key of a tree's node is "e", and that of a commit "did".
    const isCandidate = /^.(ae|cdid)/s.test(Buffer.from(bytes.subarray(0, 5)).toString("latin1"));
    const block = isCandidate ? decodeQuietly(bytes) : undefined;
    if (!isObject(block) || "$type" in block) continue;
    if (typeof block.did === "string" && isCidLink(block.data)) did ??= block.did;
    let key = "";
    for (const entry of Array.isArray(block.e) ? (block.e as unknown[]) : []) {
      if (!isObject(entry) || !isBytes(entry.k) || !isCidLink(entry.v)) continue;
      key = key.slice(0, Number(entry.p)) + Buffer.from(fromBytes(entry.k)).toString();
      const cid = keyOf(fromCidLink(entry.v).bytes);
      if (!keys.get(cid)?.push(key)) keys.set(cid, [key]);
    }
  }
  return { did, keys };
}

function decodeQuietly(bytes: Uint8Array): unknown {
  try {
    return decode(bytes);
  } catch {
    return undefined;
  }
}
