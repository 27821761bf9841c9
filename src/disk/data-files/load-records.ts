import { deserialize, serialize } from "node:v8";
import { describeError } from "../../common/describe-error.js";
import { UsageError, UserError } from "../../common/errors.js";
import { pluralizeWithCommas } from "../../common/text.js";
import { MAX_DATA_DEPTH } from "../../data/check-data-model.js";
import { createItemFromUri, unwrapRecords, type DataItem } from "../../data/unwrap-records.js";
import { tryStat } from "../tracked-fs.js";
import type { DataEntry } from "./data-entry.js";
import { formatHeapAdvice, HEAP_LIMIT, isHeapNearlyFull } from "./heap-limit.js";
import { readDataEntries } from "./read-entries.js";
import { getUnpackedRecordUri, isCommitFile, listDataFiles } from "./unpacked-repository.js";

/** Expands an operand to the data files that it names. */
export function expandDataOperand(input: string): string[] {
  if (input === "-") return [input];
  if (!tryStat(input)) throw new UsageError(`There is no file ${input}.`);
  if (tryStat(input)?.isDirectory()) return listDataFiles(input);
  // A shell's * matches the commit file as well as the collections.
  return isCommitFile(input) ? [] : [input];
}

/** Measured heap use while loading. Each change of author starts a new commit. */
const HEAP_BYTES = { record: 1500, commit: 3200 };

/** A record to load into the sandbox, with its location in the input. */
export class LoadedItem implements DataItem {
  readonly uri?: string;
  readonly collection?: string;
  readonly rkey?: string;
  readonly error?: string;
  /** The value is kept in a Buffer, outside the heap, where large records would not fit. */
  private readonly serialized?: Buffer;

  constructor(
    { value, uri, collection, rkey, error }: DataItem,
    readonly location: string,
  ) {
    this.uri = uri;
    this.collection = collection;
    this.rkey = rkey;
    this.error = error;
    try {
      if (!error) this.serialized = Buffer.from(serialize(value));
    } catch {
      this.error = `It nests more than the limit of ${MAX_DATA_DEPTH} deep.`;
    }
  }

  /** Returns a new copy each time. */
  get value(): unknown {
    return this.serialized && (deserialize(this.serialized) as unknown);
  }
}

/** @param unpackedUri The URI that the file's path implies, if it is in an unpacked repository. */
function toItems(
  { value, item, error, partial }: DataEntry,
  unpackedUri: string | undefined,
): DataItem[] {
  if (error) return [{ value: undefined, error }];
  if (partial) return [];
  if (item) return [item];
  return unpackedUri ? [createItemFromUri(unpackedUri, value)] : unwrapRecords(value);
}

/** @param fetchRemote Reads an `at://` URI. */
export async function readItemsToLoad(
  inputs: string[],
  fetchRemote?: (uri: string) => AsyncIterable<DataEntry[]>,
): Promise<LoadedItem[]> {
  const items: LoadedItem[] = [];
  let heapNeeded = 0;
  let author = "";
  const add = (item: LoadedItem): void => {
    const did = item.uri?.split("/")[2] ?? "";
    heapNeeded += HEAP_BYTES.record + (did === author ? 0 : HEAP_BYTES.commit);
    author = did;
    if (heapNeeded > HEAP_LIMIT * 0.8 || (items.length % 16 === 0 && isHeapNearlyFull()))
      throw new UserError(
        `The sandbox holds its records in memory, and only the first ${pluralizeWithCommas(items.length, "record")} would fit. Load fewer. ${formatHeapAdvice()}`,
      );
    items.push(item);
  };
  const isRemote = (input: string): boolean =>
    fetchRemote !== undefined && input.startsWith("at://");
  for (const input of inputs.flatMap((each) => (isRemote(each) ? each : expandDataOperand(each)))) {
    const unpackedUri = isRemote(input) ? undefined : getUnpackedRecordUri(input);
    const countBefore = items.length;
    try {
      const batches =
        isRemote(input) && fetchRemote ? fetchRemote(input) : readDataEntries(input, true, true);
      for await (const batch of batches) {
        for (const entry of batch) {
          const location = entry.line ? `${input}:${entry.line}` : (entry.uri ?? input);
          for (const item of toItems(entry, unpackedUri)) add(new LoadedItem(item, location));
        }
      }
      const added = items.slice(countBefore);
      if (added.every((item) => item.error))
        throw new UserError(added[0]?.error ?? "It holds no record.");
    } catch (error) {
      throw new UserError(`Nothing was loaded. ${input}: ${describeError(error)}`);
    }
  }
  return items;
}
