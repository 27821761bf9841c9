import { deserialize, serialize } from "node:v8";
import { describeError } from "../../common/describe-error.js";
import { UsageError, UserError } from "../../common/errors.js";
import { amount } from "../../common/text.js";
import { MAX_DATA_DEPTH } from "../../data/data-model.js";
import { itemAt, unwrap, type Item } from "../../data/envelopes.js";
import { statOf } from "../files.js";
import { entriesIn } from "./entries.js";
import type { DataEntry } from "./entry.js";
import { HEAP_LIMIT, heapAdvice, isHeapNearlyFull } from "./heap.js";
import { dataFilesIn, isCommitFile, uriOfUnpacked } from "./unpacked.js";

/** Expands an operand to the data files that it names. */
export function dataFilesOf(input: string): string[] {
  if (input === "-") return [input];
  if (!statOf(input)) throw new UsageError(`There is no file ${input}.`);
  if (statOf(input)?.isDirectory()) return dataFilesIn(input);
  // A shell's * matches the commit file as well as the collections.
  return isCommitFile(input) ? [] : [input];
}

/** Measured heap use while loading. Each change of author starts a new commit. */
const HEAP_BYTES = { record: 1500, commit: 3200 };

/** A record to load into the sandbox, with its location in the input. */
export class LoadedItem implements Item {
  readonly uri?: string;
  readonly collection?: string;
  readonly rkey?: string;
  readonly problem?: string;
  /** The value is kept in a Buffer, outside the heap, where large records would not fit. */
  private readonly serialized?: Buffer;

  constructor(
    { value, uri, collection, rkey, problem: error }: Item,
    readonly place: string,
  ) {
    this.uri = uri;
    this.collection = collection;
    this.rkey = rkey;
    this.problem = error;
    try {
      if (!error) this.serialized = Buffer.from(serialize(value));
    } catch {
      this.problem = `It nests more than the limit of ${MAX_DATA_DEPTH} deep.`;
    }
  }

  /** Returns a new copy each time. */
  get value(): unknown {
    return this.serialized && (deserialize(this.serialized) as unknown);
  }
}

/** @param unpackedUri The URI that the file's path implies, if it is in an unpacked repository. */
function toItems(
  { value, item, problem: error, partial }: DataEntry,
  unpackedUri: string | undefined,
): Item[] {
  if (error) return [{ value: undefined, problem: error }];
  if (partial) return [];
  if (item) return [item];
  return unpackedUri ? [itemAt(unpackedUri, value)] : unwrap(value);
}

/** @param fetchRemote Reads an `at://` URI. */
export async function itemsToLoad(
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
        `The sandbox holds its records in memory, and only the first ${amount(items.length, "record")} would fit. Load fewer. ${heapAdvice()}`,
      );
    items.push(item);
  };
  const isRemote = (input: string): boolean =>
    fetchRemote !== undefined && input.startsWith("at://");
  for (const input of inputs.flatMap((each) => (isRemote(each) ? each : dataFilesOf(each)))) {
    const unpackedUri = isRemote(input) ? undefined : uriOfUnpacked(input);
    const countBefore = items.length;
    try {
      const batches =
        isRemote(input) && fetchRemote ? fetchRemote(input) : entriesIn(input, true, true);
      for await (const batch of batches) {
        for (const entry of batch) {
          const location = entry.line ? `${input}:${entry.line}` : (entry.uri ?? input);
          for (const item of toItems(entry, unpackedUri)) add(new LoadedItem(item, location));
        }
      }
      const added = items.slice(countBefore);
      if (added.every((item) => item.problem))
        throw new UserError(added[0]?.problem ?? "It holds no record.");
    } catch (error) {
      throw new UserError(`Nothing was loaded. ${input}: ${describeError(error)}`);
    }
  }
  return items;
}
