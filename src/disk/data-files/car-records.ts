import { decode, toCidLink } from "@atcute/cbor";
import { describeError } from "../../common/describe-error.js";
import { UserError } from "../../common/errors.js";
import { isObject } from "../../common/json.js";
import { pluralize } from "../../common/text.js";
import { MAX_DATA_DEPTH } from "../../data/check-data-model.js";
import { MAX_VALUE_LENGTH } from "../../data/json-stream-splitter.js";
import { createItemFromUri } from "../../data/unwrap-records.js";
import { readCarBlocks, toMapKey } from "./car-blocks.js";
import { readCarTree, type BlockListener } from "./car-record-tree.js";
import type { DataEntry } from "./data-entry.js";
import {
  countCborValues,
  formatTooManyValues,
  getMaxValuesInRecord,
} from "./estimate-parse-memory.js";
import { formatHeapAdvice, HEAP_LIMIT } from "./heap-limit.js";

/** Roughly how much heap the tree's maps use for each block. */
const BLOCK_HEAP_BYTES = 400;

type DecodedRecord = { value: unknown } | { error: string };

/**
 * Reads the records of a repository export. Its blocks come in any order, so the file is read twice:
 * first for the tree, which gives each record its key, and then for the records.
 */
export async function* readCarRecords(
  path: string,
  shouldLimitMemory: boolean,
): AsyncGenerator<DataEntry[], void> {
  const { did, keys, missingNodes, unreachableKeys } = await readCarTree(
    path,
    shouldLimitMemory ? createMemoryGuard() : undefined,
  );
  // If part of the tree is missing, an unreachable record may belong to that part.
  const isPartial = missingNodes > 0;
  const reachableKeys = new Set(isPartial ? [...keys.values()].flat() : []);
  const seen = new Set<string>();
  let unreachableCount = 0;
  const findUnreachableKeys = (id: string): string[] | undefined => {
    const candidates = unreachableKeys.get(id);
    return candidates && [...new Set(candidates)].filter((key) => !reachableKeys.has(key));
  };

  for await (const { cid, bytes } of readCarBlocks(path, true)) {
    const id = toMapKey(cid.bytes);
    const knownKeys = keys.get(id);
    if (!knownKeys && (!isPartial || seen.has(id))) continue;
    keys.delete(id);
    if (isPartial) seen.add(id);
    const record = decodeRecord(bytes);
    const recordKeys = knownKeys ?? findUnreachableKeys(id);
    if (recordKeys) {
      unreachableCount += knownKeys ? 0 : recordKeys.length;
      yield recordKeys.map((key) => toEntry(`at://${did}/${key}`, record));
    } else if ("value" in record && isObject(record.value) && "$type" in record.value) {
      unreachableCount++;
      yield [{ block: toCidLink(cid).$link, item: record }];
    }
  }

  const missingRecords = [...keys.values()].flat().length;
  if (isPartial || missingRecords > 0)
    yield [{ partial: describePartialCar(missingNodes, missingRecords, unreachableCount) }];
}

function toEntry(uri: string, record: DecodedRecord): DataEntry {
  return "error" in record
    ? { uri, error: record.error }
    : { uri, item: createItemFromUri(uri, record.value) };
}

function describePartialCar(
  missingNodes: number,
  missingRecords: number,
  unreachableCount: number,
): string {
  const gaps = [
    ...(missingNodes ? [pluralize(missingNodes, "node")] : []),
    ...(missingRecords ? [pluralize(missingRecords, "record")] : []),
  ];
  const rest = unreachableCount
    ? `, with ${pluralize(unreachableCount, "record")} that the tree does not lead to and that may be out of date`
    : "";
  return `It is partial, as a proof or a diff is: it lacks ${gaps.join(" and ")} of its tree. What it has was checked${rest}. If it should be a whole repository, export it again.`;
}

/** The listener throws once the blocks so far could exhaust the heap. The tree stays in memory, with every record's key. */
function createMemoryGuard(): BlockListener {
  let treeBytes = 0;
  return (bytes, isTreeNode) => {
    if (bytes.length > getMaxValuesInRecord() && countCborValues(bytes) > getMaxValuesInRecord())
      throw new UserError(formatTooManyValues());
    treeBytes += isTreeNode ? bytes.length + BLOCK_HEAP_BYTES : BLOCK_HEAP_BYTES;
    if (treeBytes > HEAP_LIMIT / 2)
      throw new UserError(
        `It has too many records to hold in memory. Load fewer. ${formatHeapAdvice()}`,
      );
  };
}

function decodeRecord(bytes: Uint8Array): DecodedRecord {
  if (bytes.length > MAX_VALUE_LENGTH)
    return { error: `It is larger than the limit of ${MAX_VALUE_LENGTH / 1e6} MB.` };
  try {
    // The toJSON methods of links and bytes produce the data model's JSON form.
    return { value: JSON.parse(JSON.stringify(decode(bytes))) };
  } catch (error) {
    if (error instanceof RangeError && /stack/.test(error.message))
      return { error: `It nests more than the limit of ${MAX_DATA_DEPTH} deep.` };
    return { error: `It is not valid CBOR (${describeError(error)}).` };
  }
}
