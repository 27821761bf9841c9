import { decode, toCidLink } from "@atcute/cbor";
import { describeError } from "../../common/describe-error.js";
import { UserError } from "../../common/errors.js";
import { isObject } from "../../common/json.js";
import { count } from "../../common/text.js";
import { MAX_DATA_DEPTH } from "../../data/data-model.js";
import { itemAt } from "../../data/envelopes.js";
import { MAX_VALUE_LENGTH } from "../../data/json-splitter.js";
import { blocksOf, keyOf } from "./car-blocks.js";
import { readTree, type BlockListener } from "./car-tree.js";
import type { DataEntry } from "./entry.js";
import { HEAP_LIMIT, heapAdvice } from "./heap.js";
import { countCborValues, maxValuesInRecord, tooManyValues } from "./value-size.js";

/** Roughly what the tree's maps hold for each block. */
const BLOCK_HEAP_BYTES = 400;

/**
 * The records of a repository's export. Its blocks come in any order, so it is read twice: for the
 * tree that gives each record its key, and then for the records.
 */
export async function* recordsInCar(
  path: string,
  limitsMemory: boolean,
): AsyncGenerator<DataEntry[], void> {
  const { did, keys, missingNodes, strayKeys } = await readTree(
    path,
    limitsMemory ? memoryGuard() : undefined,
  );
  // Where a part of the tree is missing, a record that nothing leads to may belong to that part.
  const isPartial = missingNodes > 0;
  const placed = new Set(isPartial ? [...keys.values()].flat() : []);
  const seen = new Set<string>();
  let strays = 0;

  for await (const { cid, bytes } of blocksOf(path, true)) {
    const id = keyOf(cid.bytes);
    const known = keys.get(id);
    if (!known && (!isPartial || seen.has(id))) continue;
    keys.delete(id);
    if (isPartial) seen.add(id);
    const record = decodeRecord(bytes);
    const paths =
      known ??
      (strayKeys.has(id)
        ? [...new Set(strayKeys.get(id))].filter((key) => !placed.has(key))
        : undefined);
    if (paths) {
      strays += known ? 0 : paths.length;
      yield paths
        .map((key) => `at://${did}/${key}`)
        .map((uri) =>
          "problem" in record ? { uri, ...record } : { uri, item: itemAt(uri, record.value) },
        );
    } else if ("value" in record && isObject(record.value) && "$type" in record.value) {
      strays++;
      yield [{ block: toCidLink(cid).$link, item: record }];
    }
  }

  const lacking = [...keys.values()].flat().length;
  const gaps = [
    ...(isPartial ? [count(missingNodes, "node")] : []),
    ...(lacking ? [count(lacking, "record")] : []),
  ];
  if (gaps.length === 0) return;
  const rest = strays
    ? `, with ${count(strays, "record")} that the tree does not lead to and that may be out of date`
    : "";
  yield [
    {
      partial: `It is partial, as a proof or a diff is: it lacks ${gaps.join(" and ")} of its tree. What it has was checked${rest}. If it should be a whole repository, export it again.`,
    },
  ];
}

/** Fails once the blocks so far could exhaust the heap. The tree stays in memory, with a key for every record. */
function memoryGuard(): BlockListener {
  let treeBytes = 0;
  return (bytes, isTreeNode) => {
    if (bytes.length > maxValuesInRecord() && countCborValues(bytes) > maxValuesInRecord())
      throw new UserError(tooManyValues());
    treeBytes += isTreeNode ? bytes.length + BLOCK_HEAP_BYTES : BLOCK_HEAP_BYTES;
    if (treeBytes > HEAP_LIMIT / 2)
      throw new UserError(`It has too many records to hold in memory. Load fewer. ${heapAdvice()}`);
  };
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
          : `It is not valid CBOR (${describeError(error)}).`,
    };
  }
}
